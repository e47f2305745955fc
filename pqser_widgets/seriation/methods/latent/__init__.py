"""The latent model: each unit has a place on a line or a ring, and similarity falls with distance.

Read `_fit.py` for how one connected group is fitted, and `_chance.py` for the test against chance.
"""
