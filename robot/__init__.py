"""A log robot for amateur radio contests."""
