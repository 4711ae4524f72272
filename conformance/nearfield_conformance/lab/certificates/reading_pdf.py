"""What a certificate's PDF says, read back from the file.

A text extractor guesses the order of reading from positions, and mixes table cells, page heads and
scripts that run from the right. Typst tags its text, so that order is read from the tags instead.
"""

import io
import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

# A page's object number, and the number of a marked piece of text on it.
_Place = tuple[int, int | None]


@dataclass(frozen=True)
class Printed:
    """`margins` has each page's text that is outside `body`: its head, foot and repeated rows."""

    body: str
    margins: list[str]
    attachments: dict[str, list[bytes]]
    fonts: set[str]


def read_pdf(data: bytes) -> Printed:
    """Raises `ValueError` if the file is damaged, or is built as no certificate is."""
    import pypdf

    log = logging.getLogger("pypdf")
    level = log.level
    log.setLevel(logging.CRITICAL)  # it would print what it finds wrong
    try:
        return _read(pypdf.PdfReader(io.BytesIO(data), strict=True))
    except Exception as error:  # a damaged file can make the library raise almost anything
        raise ValueError(str(error) or type(error).__name__) from None
    finally:
        log.setLevel(level)


def _read(reader: Any) -> Printed:
    if "/StructTreeRoot" not in reader.root_object:
        raise ValueError("its text is not tagged, as that of every certificate is")
    texts: dict[_Place, str] = defaultdict(str)
    fonts: set[str] = set()
    for page in reader.pages:
        if page.annotations:
            raise ValueError("it holds annotations, as no certificate does")
        for mark, text in _shown(page.get_contents(), page["/Resources"], fonts):
            texts[page.indirect_reference.idnum, mark] += text
    body = "".join(texts.pop(place, "") for place in _order(reader.root_object["/StructTreeRoot"]))
    margins = [
        "".join(
            text for (number, _), text in texts.items() if number == page.indirect_reference.idnum
        )
        for page in reader.pages
    ]
    return Printed(body, margins, dict(reader.attachments), fonts)


def _order(node: Any, page: int = 0) -> Iterator[_Place]:
    """The marked pieces of text, in the order of reading."""
    node = node.get_object()
    if isinstance(node, int):
        yield page, node
    elif isinstance(node, list):
        for child in node:
            yield from _order(child, page)
    else:
        page = node.raw_get("/Pg").idnum if "/Pg" in node else page
        for key in node.keys() & {"/K", "/MCID"}:
            yield from _order(node[key], page)


def _shown(stream: Any, resources: Any, fonts: set[str]) -> Iterator[tuple[int | None, str]]:
    """Each run of text in a content stream, with the number of the mark around it."""
    from pypdf.generic import ContentStream

    marks: list[int | None] = [None]
    replaced = [False]  # whether a mark around the glyphs has already given their text
    alphabets: dict[str, dict[bytes, str]] = {}
    font = ""
    for operands, operator in ContentStream(stream, None, "bytes").operations:
        if operator in (b"BDC", b"BMC"):
            tag = operands[-1] if isinstance(operands[-1], dict) else {}
            marks.append(None if operands[0] == "/Artifact" else tag.get("/MCID", marks[-1]))
            replaced.append(replaced[-1] or "/ActualText" in tag)
            if "/ActualText" in tag:
                actual = bytes(tag["/ActualText"])
                yield marks[-1], actual.decode("utf-16" if actual[:1] == b"\xfe" else "latin-1")
        elif operator == b"EMC":
            del marks[-1], replaced[-1]
        elif operator == b"Tf" and (font := operands[0]) not in alphabets:
            alphabets[font] = _alphabet(resources["/Font"][font])
            fonts.add(str(resources["/Font"][font].get("/BaseFont", "")))
        elif operator in (b"Tj", b"TJ", b"'", b'"') and not replaced[-1]:
            pieces = operands[0] if operator == b"TJ" else operands
            codes = b"".join(piece for piece in pieces if isinstance(piece, bytes))
            yield marks[-1], _decoded(codes, alphabets[font])
        elif (
            operator == b"Do"
            and (form := resources["/XObject"][operands[0]])["/Subtype"] == "/Form"
        ):
            inner = form["/Resources"] if "/Resources" in form else resources  # noqa: SIM401 (get leaves a reference)
            for mark, text in _shown(form, inner, fonts):
                yield marks[-1] if mark is None else mark, text


def _alphabet(font: Any) -> dict[bytes, str]:
    """The text that each code of a font stands for. Typst lists every code by itself."""
    table = font["/ToUnicode"].get_data().decode("latin-1") if "/ToUnicode" in font else ""
    return {
        bytes.fromhex(code): bytes.fromhex(text).decode("utf-16-be")
        for section in re.findall("beginbfchar(.*?)endbfchar", table, re.S)
        for code, text in re.findall(r"<(\w+)>\s*<(\w*)>", section)
    }


def _decoded(codes: bytes, alphabet: dict[bytes, str]) -> str:
    if not alphabet:
        return codes.decode("latin-1")
    width = len(next(iter(alphabet)))
    glyphs = (codes[start : start + width] for start in range(0, len(codes), width))
    return "".join(alphabet.get(glyph, "\ufffd") for glyph in glyphs)
