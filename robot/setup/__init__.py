"""`logrobot setup`: the pages on which an organizer writes his config and his rules."""
