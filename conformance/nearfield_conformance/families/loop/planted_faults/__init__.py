"""Mistakes that the suite must catch."""
