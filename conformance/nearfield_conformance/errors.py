"""The error for bad input. The command line shows it as a message, with exit code 2."""

from collections.abc import Iterator
from contextlib import contextmanager


class UsageError(Exception):
    """Bad usage or bad input. The message names the place, the value and the remedy."""


@contextmanager
def as_usage_errors() -> Iterator[None]:
    """Pass on the reports' complaints about a user's files and folders."""
    from nearfield_reports.folder import FolderError
    from nearfield_reports.record import RecordError

    try:
        yield
    except (FolderError, RecordError) as error:
        raise UsageError(str(error)) from None
