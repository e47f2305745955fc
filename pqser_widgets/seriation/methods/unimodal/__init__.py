"""The unimodal model: each unit has a time, and each type rises and falls once.

Read `_em.py` for the model, `_fit.py` for how one connected table is fitted, and `_model.py` for
what the rest of the package uses.
"""
