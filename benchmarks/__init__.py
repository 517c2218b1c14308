"""Measures speed. See docs/performance.md."""
