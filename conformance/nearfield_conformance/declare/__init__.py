"""The words in which a family declares its operations and states its requirements."""
