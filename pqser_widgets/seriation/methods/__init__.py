"""The ways to find an order: a record and a module or folder for each."""
