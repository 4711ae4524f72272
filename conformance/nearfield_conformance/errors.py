"""The error that the command line shows as a message, with exit code 2."""


class UsageError(Exception):
    """Bad usage or bad input. The message names the place, the value and the remedy."""
