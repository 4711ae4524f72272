"""The doubly loaded loop as a working sensor: LOOP-101 to LOOP-199."""
