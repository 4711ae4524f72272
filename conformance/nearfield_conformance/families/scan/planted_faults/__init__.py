"""Mistakes that a hurried implementer of the scan would make."""
