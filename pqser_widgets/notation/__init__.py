"""Trees as text: typed in by a student, and written out for homework and slides."""
