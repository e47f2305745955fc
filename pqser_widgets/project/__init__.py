"""A user's choices, their history, the line of Python and the project file. No widget is here."""
