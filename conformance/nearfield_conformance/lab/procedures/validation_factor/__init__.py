"""The validation factor of a CISPR 16-1-4 large loop, against the laboratory's nominal table."""
