"""Every document of a certificate."""

from ..drawing import draw
from . import dcc, html, pdf
from .blocks import Figure
from .contents import blocks
from .record import Certificate

NAMES = ("certificate.html", "certificate.pdf", "certificate.xml")


def render(certificate: Certificate) -> tuple[dict[str, bytes], list[str]]:
    """The files by name, and warnings. The same record, libraries and fonts give the same bytes."""
    body = blocks(certificate)
    pictures = {
        index: draw(block.plot) for index, block in enumerate(body) if isinstance(block, Figure)
    }
    xml = dcc.render(certificate)
    printed, warnings = pdf.render(certificate, body, pictures, xml)
    files = html.render(certificate, body, pictures), printed, xml
    return dict(zip(NAMES, files, strict=True)), warnings
