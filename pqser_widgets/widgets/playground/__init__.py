"""The playground: change the data, and step through the sort."""
