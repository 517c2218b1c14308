"""A stored log without its addresses, telephone numbers and free text, for a contest that is over.

Each line has its rewritings, the barest first. It gets the first one with which the file still reads
the same, and stays as it is only if the reading depends on its very words.
"""

from robot.logs.contacts.erasing import without_contacts

__all__ = ["without_contacts"]
