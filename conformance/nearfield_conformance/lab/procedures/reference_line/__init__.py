"""A scanner over the reference line."""
