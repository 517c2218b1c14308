"""What `[matching] level = "full"` adds to the cross-check: one log's fault costs nobody else.

`runs.py` finds what a log has wrong throughout, in each of the `aspects.py`. `absent.py` judges QSOs with
stations that sent no log. `far_busts.py` pairs lines by their serials alone, and `offsets.py` by a wrong
clock alone. `suffixes.py` ignores /QRP.
"""
