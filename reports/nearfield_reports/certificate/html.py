"""The certificate as one HTML file, without scripts or requests."""

import base64
from importlib.resources import files

import msgspec

from . import wording
from .blocks import Block
from .record import GENERATOR, Certificate


def render(certificate: Certificate, body: list[Block], pictures: dict[int, bytes]) -> bytes:
    """`pictures` holds the SVG of each figure, by its place in `body`."""
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = (files(__package__) / "certificate.html.jinja").read_text(encoding="utf-8")
    running = "   ".join([certificate.fields["id"], *wording.marks(certificate)])
    page = environment.from_string(template).render(
        generator=GENERATOR,
        title=wording.title(certificate),
        id=certificate.fields["id"],
        marks=wording.marks(certificate),
        # The style sheet prints this on every page. Escaping each character keeps it text there.
        running="".join(f"\\{ord(character):06x}" for character in running),
        blocks=msgspec.to_builtins(body),
        pictures={index: base64.b64encode(svg).decode() for index, svg in pictures.items()},
    )
    return page.encode()
