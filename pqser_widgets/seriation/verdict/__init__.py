"""The one judge of a result. `judge` gives findings as data, and each reader's words follow those.

Read `_judge.py` for what a verdict holds, and `_finding.py` for the kinds of finding.
"""
