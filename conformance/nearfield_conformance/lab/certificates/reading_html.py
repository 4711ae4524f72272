"""What a certificate's HTML page says, read back from the file."""

import base64
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

# No release writes any other element or attribute. Another could hide text, or put some in.
_TAGS = re.compile(
    "html|head|meta|link|title|style|body|header|main|footer|h[1-3]|p|span|strong|em|d[ltd]"
    "|figure|figcaption|img|div|table|thead|tbody|t[rhd]"
)
_ATTRIBUTES = re.compile(
    "lang|charset|name|content|http-equiv|rel|href|id|class|src|alt|tabindex|role|aria-label|scope"
)


class Statement(NamedTuple):
    """One paragraph, field or row of a table, in its parts."""

    kind: str
    parts: tuple[str, ...]


def statements(data: bytes) -> list[Statement]:
    """Everything that the page shows, in order. Raises `ValueError` if it is no certificate."""
    from lxml import etree, html

    try:
        page: Any = html.document_fromstring(
            data, html.HTMLParser(encoding="utf-8", huge_tree=True)
        )
        for element in page.iter(etree.Element):
            odd = [name for name in element.keys() if not _ATTRIBUTES.fullmatch(name)]  # noqa: SIM118
            if odd or not _TAGS.fullmatch(element.tag):
                raise ValueError(
                    f"it holds <{' '.join([element.tag, *odd])}>, as no certificate does"
                )
        return list(_statements(page))
    except etree.LxmlError as error:
        raise ValueError(str(error)) from None


def _statements(element: Any) -> Iterator[Statement]:
    tag, classes = element.tag, element.get("class", "").split()
    if tag == "style":  # the text that it stamps on each printed page
        yield Statement("style", tuple(re.findall(r"\bcontent\s*:[^;}]*", element.text or "")))
    elif tag == "img":
        yield Statement("picture", _labels(element.get("src", "")))
    elif tag == "tr":
        yield Statement("row" if element.find("th") is None else "head", _parts(element))
    elif "banner" in classes:
        yield Statement("colour", tuple(classes))
        yield Statement("banner", _parts(element))
    elif "notice" in classes:
        label, *rest = _parts(element) or ("",)
        yield Statement("notice", (label, " ".join(rest)))
    elif tag == "figcaption":
        of_plot = element.getparent().find("img") is not None
        yield Statement("plot" if of_plot else "caption", (_text(element),))
    elif tag == "p":
        signed = element.find("strong") is not None and element.getparent().tag == "main"
        kind = "header" if element.getparent().tag == "header" else "paragraph"
        yield Statement("signature" if signed else kind, (_text(element),))
    elif tag in ("title", "h1", "h2", "h3", "dt", "dd", "footer"):
        kind = {"dt": "field", "dd": "field", "title": "title"}.get(tag, "heading")
        yield Statement(kind, (_text(element),))
    else:
        loose = [element.text, *(child.tail for child in element)]
        yield from (Statement("paragraph", (text,)) for text in loose if text and text.strip())
        for child in element.iterchildren("*"):
            yield from _statements(child)


def _text(element: Any) -> str:
    return " ".join(element.text_content().split())


def _parts(element: Any) -> tuple[str, ...]:
    """The text of each child, and any text between them."""
    parts = element.text.split() if element.text else []
    for child in element.iterchildren("*"):
        parts.append(_text(child))
        if tail := " ".join((child.tail or "").split()):
            parts.append(tail)
    return tuple(parts)


def _labels(source: str) -> tuple[str, ...]:
    """The words and numbers in a plot."""
    from lxml import etree

    if not (svg := base64.b64decode(source.partition(",")[2])):
        return ()
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    return tuple(label.text or "" for label in etree.fromstring(svg, parser).iter("{*}text"))
