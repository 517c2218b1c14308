"""`compare`: proves a rules file on last year's logs and the committee's published table."""

from robot.comparison.outcome import Comparison, compare
from robot.comparison.published import PublishedTable, read_table
from robot.comparison.settings import extending_text

__all__ = ["Comparison", "PublishedTable", "compare", "extending_text", "read_table"]
