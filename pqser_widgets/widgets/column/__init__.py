"""A column against the order, as a view of the workbench."""
