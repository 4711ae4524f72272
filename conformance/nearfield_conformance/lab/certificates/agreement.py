"""Whether a certificate's documents say what its record says, whichever software set them.

The HTML page and the XML are each compared with what the record gives today, statement by
statement. The PDF must then say what the page says, letter by letter, and carry that XML.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile, zip_longest
from typing import Any

from nearfield_reports.certificate import contents, dcc, html, pdf, wording
from nearfield_reports.certificate.record import Certificate

from .reading_html import Statement, statements
from .reading_pdf import Printed, read_pdf

HTML, PDF, XML = "certificate.html", "certificate.pdf", "certificate.xml"

# Release 0.1.0 put these in other words. Both sides are brought to one form.
_REWORDED = {
    "Likely fault": "Fault",
    "Deviation in % of nominal": "Deviation",
    wording.OF_NOMINAL: "",
}
_FIGURES = re.compile(r"(?<!JCGM )(?<![\d.])-?\d[\d.e+-]*(?<![.e+-])|PASS|FAIL|CONFORMITY")
_QUOTED = 70  # characters of a statement, enough to find it in the document


def disagreements(certificate: Certificate, files: dict[str, bytes]) -> list[str]:
    """For each of the three documents, the first thing in it that the record does not bear out."""
    try:
        expected = expected_page(certificate)
        expected_xml = dcc.render(certificate)
    except (LookupError, ValueError, ArithmeticError) as error:
        return [f"The record contradicts itself, and gives no documents: {error}"]
    checks = {
        HTML: check_page(files[HTML], expected),
        XML: _check_xml(files[XML], expected_xml, certificate),
        PDF: _check_pdf(files, certificate),
    }
    changes = []
    for name, check in checks.items():
        try:
            problem = next(check, "")
        except ValueError as error:
            problem = f"cannot be read: {error}"
        changes += [f"Document {name} {problem}"] * bool(problem)
    return changes


def _differ(found: str, expected: str, other: str = "the record gives") -> str:
    """Both texts, from shortly before their first difference."""
    start = max(_shared(found, expected) - _QUOTED // 2, 0)
    said, meant = (
        f'"{"..." * bool(start)}{text[start : start + _QUOTED]}"' if text else "nothing"
        for text in (found, expected)
    )
    return f"says {said} where {other} {meant}"


def _shared(first: str, second: str) -> int:
    """How many characters two texts begin with alike."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first, second, strict=False))))


def _in_turn(found: Sequence[str], expected: Sequence[str]) -> Iterator[str]:
    for said, meant in zip_longest(found, expected, fillvalue=""):
        if _one_form(said) != _one_form(meant):
            yield _differ(_one_form(said), _one_form(meant))


def _one_form(text: str) -> str:
    for old, new in _REWORDED.items():
        text = text.replace(old, new)
    return text


def expected_page(certificate: Certificate) -> list[Statement]:
    """What the HTML page of a record says today. Its plots are left blank."""
    body = contents.blocks(certificate)
    return statements(html.render(certificate, body, dict.fromkeys(range(len(body)), b"")))


def check_page(data: bytes, expected: list[Statement]) -> Iterator[str]:
    """What is wrong with a page. Releases differ in its order, but not within each kind."""
    found, meant = _by_kind(statements(data)), _by_kind(expected)
    yield from _check_banner(found.pop("banner", [()]), meant.pop("banner")[0])
    yield from _check_notices(found.pop("notice", []), meant.pop("notice", []))
    for (said,), (text,) in zip_longest(
        found.pop("caption", []), meant.pop("caption"), fillvalue=("",)
    ):
        if _FIGURES.findall(said) != _FIGURES.findall(text):
            yield _differ(said, text)
    for kind in [kind for kind in meant | found if kind != "picture"]:
        yield from _in_turn(
            *([" | ".join(parts) for parts in side[kind]] for side in (found, meant))
        )


def _by_kind(said: list[Statement]) -> dict[str, list[tuple[str, ...]]]:
    kinds = defaultdict(list)
    for kind, parts in said:
        kinds[kind].append(parts)
    return kinds


def _check_banner(banners: list[tuple[str, ...]], expected: tuple[str, ...]) -> Iterator[str]:
    """The verdict, then any sentence that a release has for it, then details if it gives any."""
    verdict, meaning, *details = expected
    sentences = {
        meaning,
        *(wording.MEANINGS[v] for v, s in wording.VERDICTS.items() if s == verdict),
    }
    allowed = [(verdict, sentence, *rest) for sentence in sentences for rest in (details, ())]
    for banner in banners:
        if banner not in allowed:
            yield _differ(" ".join(banner), " ".join(expected))


def _check_notices(found: list[tuple[str, ...]], expected: list[tuple[str, ...]]) -> Iterator[str]:
    """Each must be there under its own label. The front page may repeat it under a longer one."""
    said, meant = ({_one_form(" ".join(parts)) for parts in side} for side in (found, expected))
    repeats = {_one_form(f"First to fix. {text}") for _, text in expected}
    for text in sorted(said - meant - repeats):
        yield _differ(text, max(meant, key=lambda other: _shared(text, other), default=""))
    own = {
        _one_form(" ".join(parts))
        for parts in expected
        if not re.search("^First| in sec", parts[0])
    }
    for text in sorted(own - said):
        yield _differ("", text)


def _check_xml(data: bytes, expected: bytes, certificate: Certificate) -> Iterator[str]:
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    try:
        found, meant = (etree.fromstring(text, parser) for text in (data, expected))
    except etree.LxmlError as error:
        raise ValueError(str(error)) from None
    if found.find(".//{*}influenceConditions") is None:
        _as_first_released(meant, certificate)
    yield from _in_turn(_elements(found), _elements(meant))


def _as_first_released(root: Any, certificate: Certificate) -> None:
    """Release 0.1.0 wrote less into the XML, and did not meet PTB's rules."""
    for element in list(root.iter("{*}usedSoftware", "{*}influenceConditions")):
        element.getparent().remove(element)
    for element in root.iter("{*}content"):
        element.attrib.pop("lang", None)
    root.find(".//{*}release").text = certificate.software.version
    root.find(".//{*}countryCodeISO3166_1").text = certificate.fields.get("country", dcc.NO_COUNTRY)
    sentences = {
        wording.meaning(certificate): wording.MEANINGS[certificate.verdict],
        dcc.COUNTRY_OF_ADDRESS: dcc.COUNTRY_UNKNOWN,
    }
    for element in root.iterfind(".//{*}statement/{*}declaration/{*}content"):
        element.text = sentences.get(element.text, element.text)


def _elements(root: Any) -> list[str]:
    """Every element with its attributes and text, and every comment, in order."""
    lines = []
    for element in root.xpath("//* | //comment()"):
        name = element.tag.rpartition("}")[2] if isinstance(element.tag, str) else "comment"
        attributes = (f"{key}={value}" for key, value in element.items())
        words = f"{element.text or ''} {element.tail or ''}".split()
        lines.append(" ".join([f"<{name}>", *attributes, *words]))
    return lines


def _check_pdf(files: dict[str, bytes], certificate: Certificate) -> Iterator[str]:
    printed = read_pdf(files[PDF])
    try:
        page = statements(files[HTML])
    except ValueError:  # already reported
        return
    yield from _check_body(printed.body, page)
    yield from _check_margins(printed, page, certificate)
    if printed.attachments != {XML: [files[XML]]}:
        yield f"does not carry {XML} as its one attachment"


def _spelled_out(text: str) -> str:
    """The PDF shows a character that no font has by its number, and says so in a notice."""
    start, end = (r"\s*".join(map(re.escape, part.split())) for part in pdf.NO_FONT.split("{}"))
    text = re.sub(rf"Fonts\.\s*{start}[\sU+0-9A-F]*{end}", "", text, count=1)
    return re.sub(
        r"\[\s*U\s*\+((?:\s*[0-9A-F]){4,5}|\s*1\s*0(?:\s*[0-9A-F]){4})\s*\]",
        lambda code: chr(int("".join(code[1].split()), 16)),
        text,
    )


def _letters(text: str) -> str:
    """What leaves ink, so that it does not matter where lines break."""
    letters = unicodedata.normalize("NFKD", _spelled_out(text))
    return "".join(c for c in letters if c.isprintable() and not c.isspace())


def _check_body(body: str, page: list[Statement]) -> Iterator[str]:
    letters, start = _letters(body), 0
    for kind, parts in page:
        if kind in ("title", "style", "header", "colour"):
            continue
        text = " ".join([*parts, *["Signature"] * (kind == "signature")])
        meant = _letters(text)
        said = letters[start : start + len(meant)]
        if said != meant and not (_may_be_reordered(text) and sorted(said) == sorted(meant)):
            yield _differ(_excerpt(body, start, len(meant)), text, f"{HTML} says")
        start += len(meant)
    if letters[start:]:
        yield _differ(_excerpt(body, start, _QUOTED), "", f"{HTML} says")


def _may_be_reordered(text: str) -> bool:
    """A PDF holds letters as they are drawn, which in some scripts is not as they are typed.

    Those run from the right, or put vowel signs before their letter, as in Hindi.
    """
    return any(
        unicodedata.bidirectional(c).startswith(("R", "A")) or "\u0900" <= c <= "\u1cff"
        for c in text
    )


def _excerpt(body: str, start: int, length: int) -> str:
    """Some of the body's letters, with the spaces between them."""
    text = unicodedata.normalize("NFKD", _spelled_out(body))
    inked = [index for index, c in enumerate(text) if c.isprintable() and not c.isspace()]
    kept = inked[start : start + length]
    return unicodedata.normalize("NFC", text[kept[0] : kept[-1] + 1]) if kept else ""


def _check_margins(
    printed: Printed, page: list[Statement], certificate: Certificate
) -> Iterator[str]:
    """Each page bears the id, the marks and its number, and nothing of its own."""
    head = f"Certificate {certificate.fields['id']} {', '.join(wording.marks(certificate))}"
    laboratory = Counter(_letters(certificate.fields.get("laboratory", "")))
    repeated = {"", pdf.CONTINUED, *(" ".join(parts) for kind, parts in page if kind == "head")}
    for number, margin in enumerate(printed.margins, 1):
        stamp = f"{head} Page {number} of {len(printed.margins)}"
        # The laboratory's name is cut short, perhaps within a character's number.
        said = Counter(_letters(re.sub(r"\[U?\+?[0-9A-F]*(?=\s*Page)", "", margin)))
        least = (Counter(_letters(stamp + text)) for text in repeated)
        if not any(meant <= said <= meant + laboratory for meant in least):
            yield f"{_differ(margin, stamp)}, in the margins of page {number}"
