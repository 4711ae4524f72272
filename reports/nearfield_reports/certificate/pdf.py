"""The certificate as PDF/A-3b, set by Typst, with its XML form attached.

All text reaches Typst as JSON data, so none of it is ever read as markup.
"""

import datetime
import json
import shutil
import tempfile
import unicodedata
from importlib.resources import files
from pathlib import Path

import msgspec

from . import wording
from .blocks import Block, Figure, Heading, Notice
from .record import GENERATOR, Certificate

# These stand in the PDF alone.
CONTINUED = "The findings continue on the next page."
NO_FONT = (
    "No font on this computer has some of the characters {}, so the PDF shows their Unicode "
    "numbers. The HTML and XML hold the text itself."
)


def render(
    certificate: Certificate, body: list[Block], pictures: dict[int, bytes], xml: bytes
) -> tuple[bytes, list[str]]:
    """The PDF, and a warning if some characters had to be shown by their code."""
    import typst

    # The fonts that come with the libraries are the same everywhere, so they are tried first.
    # PDF/A refuses a glyph that no font has, where plain PDF would drop it.
    texts = _texts(certificate, body, pictures)
    for system_fonts in (False, True):
        try:
            return _compile(certificate, texts, xml, system_fonts), []
        except typst.TypstError:
            if not (unknown := _unknown_characters(texts)):
                raise
    warning = NO_FONT.format(_codes(unknown))
    lead = _lead(body)
    body = [*body[:lead], Notice("Fonts", warning, urgent=True), *body[lead:]]
    texts = _texts(certificate, body, {index + 1: svg for index, svg in pictures.items()})
    spelled = {ord(character): f"[{_codes([character])}]" for character in unknown}
    texts = {name: text.translate(spelled) for name, text in texts.items()}
    return _compile(certificate, texts, xml, system_fonts=False), [warning]


def _lead(body: list[Block]) -> int:
    """How many blocks belong on page 1: those before the first heading."""
    return next(index for index, block in enumerate(body) if isinstance(block, Heading))


def _texts(
    certificate: Certificate, body: list[Block], pictures: dict[int, bytes]
) -> dict[str, str]:
    data = {
        "generator": GENERATOR,
        "title": wording.title(certificate),
        "id": certificate.fields["id"],
        "laboratory": certificate.fields.get("laboratory", ""),
        "marks": wording.marks(certificate),
        "lead": _lead(body),
        "continued": CONTINUED,
        "blocks": [
            {"type": "figure", "title": block.plot.title, "caption": block.plot.caption}
            if isinstance(block, Figure)
            else msgspec.to_builtins(block)
            for block in body
        ],
    }
    texts = {f"{index}.svg": svg.decode() for index, svg in pictures.items()}
    return texts | {"data.json": json.dumps(data, ensure_ascii=False)}


def _compile(
    certificate: Certificate, texts: dict[str, str], xml: bytes, system_fonts: bool
) -> bytes:
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        (root / "main.typ").write_bytes((files(__package__) / "certificate.typ").read_bytes())
        (root / "certificate.xml").write_bytes(xml)
        # Not matplotlib's whole folder: its last-resort font would draw a box for any character.
        for font in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            shutil.copyfile(_font_folder() / font, root / font)
        for name, text in texts.items():
            (root / name).write_bytes(text.encode())
        return typst.compile(
            str(root / "main.typ"),
            font_paths=[scratch],
            ignore_system_fonts=not system_fonts,
            pdf_standards="a-3b",
            timestamp=datetime.datetime.fromisoformat(certificate.created),
        )


def _font_folder() -> Path:
    import matplotlib

    return Path(matplotlib.get_data_path(), "fonts", "ttf")


def _unknown_characters(texts: dict[str, str]) -> list[str]:
    from matplotlib.ft2font import FT2Font

    known = FT2Font(str(_font_folder() / "DejaVuSans-Bold.ttf")).get_charmap()
    used = set("".join(texts.values())) - set("\n\r\t")
    return sorted(c for c in used if ord(c) not in known or unicodedata.category(c)[0] == "C")


def _codes(characters: list[str]) -> str:
    return " ".join(f"U+{ord(character):04X}" for character in characters[:20])
