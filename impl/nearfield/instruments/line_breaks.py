"""Quoted cells that hold line breaks, told apart from stray quotes."""

import re
from collections.abc import Iterator

from .cells import BLANKS, numeral, split
from .errors import quoted
from .source import Source

# A quoted cell. It starts at the start of a cell, which the quote in 5" does not.
_CELL = r'"(?:(?<![^\n{0}]")|(?<=[{0}] "))(?:[^"]++|"")*+"(?= *(?:[\n{0}]|\Z))'
_NO_QUOTE_OR_BREAK = bytes(set(range(256)) - set(b'"\n'))
_INCHES_OR_DITTO = re.compile(r'[0-9,;\t| ]"')


def join_broken_cells(source: Source, text: str, separator: str) -> str:
    """The text with each row on one line. Empty lines follow it, so that all keep their numbers."""
    if _has_paired_quotes(text):
        return text
    parts: list[str] = []
    copied = owed = 0
    for start, end in _broken_cells(source, text, separator):
        between, owed = _repaid(text[copied:start], owed)
        parts += [between, text[start:end].replace("\n", " ")]
        copied, owed = end, owed + text.count("\n", start, end)
    return "".join([*parts, _repaid(text[copied:], owed)[0]]) if parts else text


def _has_paired_quotes(text: str) -> bool:
    """Whether each line has an even number. It spares a look at every cell of a quoted table."""
    if '"' not in text:
        return True
    between = text[text.index('"') : text.rindex('"') + 1].encode(errors="replace")
    return b'"' not in between.translate(None, _NO_QUOTE_OR_BREAK).replace(b'""', b"")


def _repaid(text: str, owed: int) -> tuple[str, int]:
    """The text with the `owed` line breaks at its first line's end, and how many are still owed."""
    return (text.replace("\n", "\n" * (owed + 1), 1), 0) if "\n" in text else (text, owed)


def _broken_cells(source: Source, text: str, separator: str) -> Iterator[tuple[int, int]]:
    pattern = re.compile(_CELL.format(r" \t" if separator == BLANKS else separator))
    position, line, counted = 0, 1, 0
    warned = False
    while cell := pattern.search(text, position):
        position = cell.end()
        if "\n" not in cell[0]:
            continue
        line, counted = line + text.count("\n", counted, cell.start()), cell.start()
        first, *rest = cell[0].split("\n")
        if not any(_is_like_a_row(inner, separator) for inner in rest):
            yield cell.span()
        elif _INCHES_OR_DITTO.fullmatch(cell[0][-2:]):
            position = cell.start() + 1
            if not warned:
                source.warnings.append(
                    f"The quotes on lines {line} and {line + len(rest)} were taken as stray, and "
                    "the lines between as rows. If they are one note, put it on one line."
                )
            warned = True
        else:
            problem = (
                f"the quote in {quoted(first)} closes only on line {line + len(rest)}, "
                "after lines that look like rows of numbers"
            )
            remedy = "Are they rows? Remove the quotes. Are they a note? Put it on one line"
            raise source.error(line, problem, remedy)


def _is_like_a_row(line: str, separator: str) -> bool:
    cells = split(line, separator)
    numeric = [bool(numeral(cell)) for cell in (cells[:-1] if line.endswith('"') else cells)]
    return sum(numeric) > 1 and (separator != BLANKS or numeric[0])  # blanks also part words
