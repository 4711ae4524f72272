"""The doubly loaded loop in a TEM cell."""
