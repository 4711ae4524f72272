"""Run requirements against a subject, and gather what they show into a record."""
