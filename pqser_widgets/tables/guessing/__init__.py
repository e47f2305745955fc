"""From cells to a table: which are names, which are finds, and which are neither."""
