"""A file for each format of log. Every `Format` record in these files is found without being listed."""
