"""The methods of `seriate`. `_registry.py` has a record of each."""
