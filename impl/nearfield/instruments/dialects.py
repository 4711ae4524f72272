"""Finding a file's separator and decimal mark."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from . import limits
from .cells import (
    BLANKS,
    COMMENT_MARKS,
    NO_VALUE,
    OTHER_MARK,
    REMARK,
    TWO_WAYS,
    Dialect,
    fitting_marks,
    numeral,
    split,
)
from .dates import without_dates
from .source import Source
from .units import parse_unit

# A mark between digits that cannot be the one of 1,500. Each pattern starts with its mark, which
# lets a search pass over a large file quickly.
_TELLING = {
    mark: re.compile(
        rf"[{mark}](?:(?![0-9]{{3}}(?![0-9eE]))|(?=[0-9]{{3}}[.,][0-9])|(?<=[0-9]{{4}}.)"
        rf"|(?<=0.)(?<![1-9]0.)(?<![1-9]00.))(?<=[0-9].)(?=[0-9])"
    )
    for mark in ".,"
}
_IN_TEXT = re.compile(r'(?<![\w.,:/])([0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?)[ ;\t"(\[]*+([^\s,;")\]]*)')
_UP_TO_A_VALUE = re.compile(r'[:=;\t,][ "]*[-+]?$')
_NO_QUANTITY = re.compile(  # labels of numbers such as "1.20" and lists such as "1,2"
    r"ver|rev|ware|\b[fhs]w\b|release|build|serial|model|type|format|name|date|option|"
    r"port|channel|trace|marker",
    re.IGNORECASE,
)


class _Number(NamedTuple):
    digits: str
    column: int | None  # None in a line of text


def find_separator(source: Source, text: str) -> str:
    """The separator that makes the most of a sample of the lines into numbers."""
    lines = _sample(text)
    for line in lines:
        limits.check_columns(source.label, max(map(line.count, ",;\t")))
    lines = [line[:2000] for line in lines if not line.lstrip().startswith(COMMENT_MARKS)]
    return max((";", "\t", ",", "|", BLANKS), key=lambda separator: _score(lines, separator))


def find_dialect(source: Source, text: str, separator: str) -> Dialect:
    """The dialect with the decimal mark that is stated, or that the file's numbers show."""
    if source.layout.decimal:
        return Dialect(separator, source.layout.decimal, groups=True)
    lines = [
        line if len(line) < 2000 else line[:2000].rpartition(separator)[0] for line in _sample(text)
    ]
    rows = [number for line in lines for number in _in_row(line, separator)]
    if not _votes(rows):
        telling = list(_telling_numbers(text, separator))
        rows += [number for number in telling if number.column is not None]
        if not _votes(rows):
            return _from_text(separator, rows, telling)

    decimal = _votes(rows).most_common(1)[0][0]
    if _shows_groups(rows, decimal):
        return Dialect(separator, decimal, groups=True)
    # A lone 1,500 among 2.5 and 3.5 may be a slip, and one beside 12000 is hardly grouped.
    doubtful = [n for n in rows if OTHER_MARK[decimal] in n.digits and TWO_WAYS.fullmatch(n.digits)]
    with_fractions = {number.column for number in rows if decimal in number.digits}
    if not doubtful or _is_ungrouped(rows) or any(n.column in with_fractions for n in doubtful):
        return Dialect(separator, decimal)
    digits = doubtful[0].digits
    source.warnings.append(
        f"{digits} was read as {digits.replace(OTHER_MARK[decimal], '')}, because the decimal "
        f"mark of the file's other numbers is {decimal!r}."
    )
    return Dialect(separator, decimal, groups=True)


def _from_text(separator: str, rows: list[_Number], in_text: list[_Number]) -> Dialect:
    """Where no row shows the mark. Titles and settings are often typed by another hand than the
    rows, so they can confirm that a mark in the rows is decimal, but cannot multiply it by 1000."""
    shown = set(_votes(in_text))
    used = {mark for number in rows for mark in ".," if mark in number.digits}
    if len(shown) == 1:
        (decimal,) = shown
        groups = _shows_groups(in_text, decimal) and not _is_ungrouped(rows)
        if groups or OTHER_MARK[decimal] not in used:
            return Dialect(separator, decimal, groups)
    # Semicolons are what spreadsheets write where the comma is decimal. Beside a number such as
    # 12000, which shows that thousands are not grouped, that settles it.
    if separator == ";" and used == {","} and "." not in shown and _is_ungrouped(rows):
        return Dialect(separator, ",")
    signs_of_commas = separator == ";" or "," in shown or "," in used or _mixes_styles(rows)
    doubted = signs_of_commas and "." not in shown and not _is_ungrouped(rows)
    return Dialect(separator, shown=False, doubted=doubted)


def _votes(numbers: list[_Number]) -> Counter[str]:
    """For each decimal mark, how many numbers fit only that one."""
    return Counter(marks[0] for n in numbers if len(marks := fitting_marks(n.digits)) == 1)


def _shows_groups(numbers: list[_Number], decimal: str) -> bool:
    other = OTHER_MARK[decimal]
    return any(other in n.digits and fitting_marks(n.digits) == [decimal] for n in numbers)


def _mixes_styles(numbers: list[_Number]) -> bool:
    """Whether a column has 500 and 1.500. A program that writes 1.500 would write 500.000."""
    whole = {number.column for number in numbers if number.digits.lstrip("+-").isdigit()}
    return any(n.column in whole and "." in n.digits and n.digits[-1] == "0" for n in numbers)


def _is_ungrouped(numbers: list[_Number]) -> bool:
    return any(re.match("[-+]?[0-9]{4}", number.digits) for number in numbers)


def _telling_numbers(text: str, separator: str) -> Iterator[_Number]:
    """The numbers of the lines that may show a decimal mark, up to the first row that does."""
    for mark, pattern in _TELLING.items():
        if mark == separator and '"' not in text:
            continue
        end = 0
        while found := pattern.search(text, end):
            start, end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.end())
            end = len(text) if end < 0 else end
            line = text[start:end]
            if separator != BLANKS and line.count(separator) > limits.MAX_COLUMNS:
                return  # refused when its turn comes
            row = _in_row(line, separator)
            if _votes(row):
                yield from row
                return
            if not row:
                yield from _in_text(line[:500], separator)  # a setting is short


def _in_row(line: str, separator: str) -> list[_Number]:
    """The numbers of a line, if it has enough of them to be a row."""
    if line.lstrip().startswith(COMMENT_MARKS):
        return []
    cells = split(REMARK.split(line)[0], separator)
    row = [_Number(found[0], i) for i, cell in enumerate(cells) if (found := numeral(cell))]
    return row if row and len(row) + sum(map(bool, map(NO_VALUE.fullmatch, cells))) > 1 else []


def _in_text(line: str, separator: str) -> Iterator[_Number]:
    """The numbers of a title or a setting that are quantities, unlike a version or a date."""
    if separator == ",":
        line = ";".join(split(line, separator))
    line = without_dates(line)
    for found in _IN_TEXT.finditer(line):
        label, unit = line[: found.start()], parse_unit(found[2].rstrip("."))
        is_value = not found[2] and _UP_TO_A_VALUE.search(label) and not _NO_QUANTITY.search(label)
        if is_value or (unit and unit.name):
            yield _Number(found[1].rstrip(".,"), None)


def _sample(text: str) -> list[str]:
    """Lines from the start, the middle and the end: a header can be hundreds of lines long."""
    if len(text) <= 6000:
        return text.split("\n")
    lines: list[str] = []
    for start in (0, len(text) // 3, 2 * len(text) // 3, len(text) - 1500):
        first, last = text.rfind("\n", 0, start) + 1, text.find("\n", start + 1500)
        lines += text[first : last if last >= 0 else None].split("\n")
    return lines


def _score(lines: list[str], separator: str) -> float:
    total = 0.0
    for line in lines:
        if separator != BLANKS and separator not in line:
            continue
        if separator == BLANKS:  # the blanks within "4 Mar 2026" part no numbers
            line = without_dates(line)
        cells = [cell for cell in split(line, separator) if cell]
        found = [n[0] for n in map(numeral, cells) if n]
        # Split at its commas, "1,5 200,5" would hold the number "5 200".
        numbers = sum(separator != "," or " " not in digits for digits in found)
        if numbers:
            numbers += sum(map(bool, map(NO_VALUE.fullmatch, cells)))
        total += numbers / len(cells) if numbers > 1 else 0.0
    return total * (0.7 if separator == BLANKS else 1.0)  # blanks also pad other separators
