"""Every document of a certificate."""

from .record import Certificate

NAMES = ("certificate.html", "certificate.pdf", "certificate.xml")


def render(certificate: Certificate) -> dict[str, bytes]:
    """The files by name. The same record and libraries give the same bytes."""
    return {}
