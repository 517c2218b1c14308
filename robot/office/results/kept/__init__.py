"""Keeps on the disk what was read and judged, so that only what has changed is done again.

`files.py` says where. `cross_check.py` judges a set of logs and keeps the outcome, `waiting.py` starts that
work and waits for it, and `results.py` makes the results of the moment from what was kept.
"""
