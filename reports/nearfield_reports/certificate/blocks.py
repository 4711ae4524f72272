"""The parts that a certificate is set from. The HTML page and the PDF set the same ones."""

from typing import Literal

from msgspec import Struct

from ..plots import Plot
from .record import Verdict


class Heading(Struct, tag="heading"):
    text: str
    level: Literal[1, 2] = 1
    new_page: bool = False


class Paragraph(Struct, tag="paragraph"):
    text: str
    small: bool = False


class Notice(Struct, tag="notice"):
    """A labelled remark, such as a finding. `opinion` follows the text, and is marked as one."""

    label: str
    text: str
    urgent: bool = False
    anchor: str = ""
    opinion: str = ""


class Banner(Struct, tag="banner"):
    """The verdict and what it means, with a line for each of the `details`."""

    verdict: Verdict
    label: str
    text: str
    details: list[str] = []


class Fields(Struct, tag="fields"):
    rows: list[tuple[str, str]]


class Table(Struct, tag="table"):
    """`align` has a letter for each column: l for text, r for numbers, c for code.

    On paper the `wide` columns share the spare width, and the others take what they need. A short
    table is kept on one page, unless it `may_break`.
    """

    head: list[str]
    rows: list[list[str]]
    align: str
    caption: str = ""
    marked: int | None = None
    wide: tuple[int, ...] = (0,)
    may_break: bool = False


class Figure(Struct, tag="figure"):
    plot: Plot


class Signature(Struct, tag="signature"):
    name: str


Block = Heading | Paragraph | Notice | Banner | Fields | Table | Figure | Signature
