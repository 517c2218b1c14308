"""Failures that are explained to a person instead of ending in a traceback."""


class UsageError(Exception):
    """Wrong usage, config or rules: exit status 2."""


class ServiceError(Exception):
    """A server or the disk failed: exit status 3."""
