"""The ways in which a call can go wrong."""

from nearfield_reports.record import Outcome


class SubjectError(Exception):
    """The subject gave no usable answer to one call, and can be asked again."""

    def __init__(self, outcome: Outcome, message: str) -> None:
        super().__init__(printable(message))
        self.outcome: Outcome = outcome


class SubjectLostError(SubjectError):
    """The subject crashed, hung or broke the protocol, so it has been stopped."""


class DeclinedError(Exception):
    """The call lies outside the narrower domain that the subject declared."""


def printable(text: str) -> str:
    """A subject's text with control characters spelt out, so that it cannot steer a terminal."""
    return "".join(
        char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text
    )
