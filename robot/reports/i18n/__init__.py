"""Phrases in each language, and the Voice that says them."""
