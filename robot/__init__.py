"""A log robot for amateur radio contests."""

__version__ = "0.3.0"
