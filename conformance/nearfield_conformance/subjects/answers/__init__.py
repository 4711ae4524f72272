"""Answer files: the frozen cases for tools that cannot be started from here."""
