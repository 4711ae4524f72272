"""The keys of a plan: declared once, then read, checked, suggested and documented from that."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from nearfield.instruments.amounts import convert, parse_amount

from ...errors import UsageError


@dataclass(frozen=True)
class Kind:
    """What a key holds. `read` raises ValueError with the reason, worded to follow the value."""

    description: str
    read: Callable[[Any], Any]


@dataclass(frozen=True)
class Key:
    """One key. `example` and `default` are written as in a plan, such as "160 mm".

    A key is required unless it has a default or is `optional`, which reads as None if absent.
    """

    name: str
    kind: Kind
    help: str
    example: Any
    default: Any = None
    optional: bool = False

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional


def quantity(unit: str, *, signed: bool = False, zero: bool = False) -> Kind:
    """A float in `unit` ("" for a plain number). It is positive, unless `zero` or `signed`."""

    def read(typed: Any) -> float:
        number = convert(typed, unit)
        if not signed and (number < 0 or (number == 0 and not zero)):
            raise ValueError("must not be negative" if zero else "must be above zero")
        return number

    return Kind(f"in {unit}" if unit else "a number", read)


class Tolerance(float):
    """In percent of a nominal value if `relative`, and else in that value's own unit."""

    relative: bool

    def percent_of(self, nominal: float) -> float:
        return float(self if self.relative else 100 * self / nominal)


def tolerance(unit: str) -> Kind:
    """A `Tolerance`, typed as "2 %" or in `unit`, as "50 kHz"."""

    def read(typed: Any) -> Tolerance:
        amount = parse_amount(typed)
        relative = amount.to("%") is not None
        if not relative and amount.to(unit) is None:
            raise ValueError(f"must be in % or in {unit}")
        found = Tolerance(quantity("%" if relative else unit).read(typed))
        found.relative = relative
        return found

    return Kind(f"in % or {unit}", read)


def several(kind: Kind, count: int | None = None) -> Kind:
    """A list of one or more values, or of exactly `count`."""

    def read(typed: Any) -> list[Any]:
        values = typed if isinstance(typed, list) else [typed]
        if not values or count not in (None, len(values)):
            raise ValueError(f"must list {count or 'one or more'} values")
        return [kind.read(value) for value in values]

    return Kind(f"a list of {count or 'one or more'}, each {kind.description}", read)


def span(unit: str) -> Kind:
    """A pair (low, high) in `unit`."""
    pair = several(quantity(unit, zero=True), 2)

    def read(typed: Any) -> tuple[float, float]:
        low, high = pair.read(typed)
        if low > high:
            raise ValueError("must give the lower end first")
        return low, high

    return Kind(f"from and to, in {unit}", read)


def integer(low: int, high: int) -> Kind:
    """A whole number from `low` to `high`."""

    def read(typed: Any) -> int:
        number = convert(typed, "")
        if not (number.is_integer() and low <= number <= high):
            raise ValueError(f"must be a whole number from {low} to {high}")
        return int(number)

    return Kind(f"a whole number from {low} to {high}", read)


def choice(*options: str) -> Kind:
    """One of the options, in any letter case."""
    listed = ", ".join(f'"{option}"' for option in options)

    def read(typed: Any) -> str:
        for option in options:
            if fold(option) == fold(str(typed)):
                return option
        raise ValueError(f"must be one of {listed}{suggestion(str(typed), options)}")

    return Kind(f"one of {listed}", read)


def _text(typed: Any) -> str:
    if isinstance(typed, bool | list | dict):
        raise ValueError("must be text in quotes")
    text = str(typed).strip()
    if re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text):
        raise ValueError("holds a control character")
    return text


def _file(typed: Any) -> str:
    if not isinstance(typed, str) or not typed.strip():
        raise ValueError("must be a file's name in quotes")
    if not typed.replace("\u00a0", " ").isprintable():
        raise ValueError("holds a control character: write / in place of each backslash")
    return typed.strip()


def _scan_files(typed: Any) -> str | tuple[str, ...]:
    if not isinstance(typed, list) or not typed:
        return _file(typed)
    return tuple(map(_file, typed))


def _flag(typed: Any) -> bool:
    word = str(typed).strip().lower()
    if word not in ("true", "false", "yes", "no"):
        raise ValueError("must be true or false")
    return word in ("true", "yes")


def _date(typed: Any) -> str:
    try:
        return datetime.datetime.fromisoformat(str(typed).strip()).date().isoformat()
    except ValueError:
        raise ValueError("must be a date, year first") from None


TEXT = Kind("text", _text)
FILE = Kind("a file, relative to the plan", _file)
SCAN = Kind(f"{FILE.description}, or a list of files that make one scan", _scan_files)
FLAG = Kind("true or false", _flag)
DATE = Kind("a date", _date)
AMOUNT = Kind("a number with its unit", parse_amount)


def fold(name: str) -> str:
    """A name without the differences that carry no meaning: case, hyphens and spaces."""
    return re.sub(r"[-_\s]+", "_", unicodedata.normalize("NFKC", name).strip().lower())


def suggestion(typed: str, options: Iterable[str]) -> str:
    """A hint at the nearest option, to end a sentence with; empty if none is near."""
    folded = {fold(option): option for option in options}
    near = difflib.get_close_matches(fold(typed), folded, n=1)
    return f' (did you mean "{folded[near[0]]}"?)' if near else ""


def _hint_for_key(name: str, names: Sequence[str]) -> str:
    if name.replace("diameter", "radius") in names:
        return f" (give half of it as {name.replace('diameter', 'radius')})"
    if "measurement" in names and name in ("uncertainty", "correction", "comparison"):
        return f" (start its table with [[measurement.{name}]])"
    return suggestion(name, names)


def as_toml(value: Any) -> str:
    """A value as it would be typed in a plan."""
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    if isinstance(value, dict):
        pairs = (f"{as_toml(key)} = {as_toml(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, str):
        escaped = value.replace("\\", "\\\\").replace('"', '\\"')
        return '"' + re.sub("[\x00-\x1f\x7f]", lambda c: f"\\u{ord(c[0]):04x}", escaped) + '"'
    return str(value).lower() if isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class Table:
    """A table of a plan that knows where it stands, so that an error can name the line."""

    typed: dict[str, Any]
    file: str
    lines: dict[tuple[str | int, ...], int]
    path: tuple[str | int, ...] = ()
    values: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        items = list(self.typed.items())
        self.typed.clear()
        for name, value in items:
            if fold(name) in self.typed:
                self.refuse(fold(name), "is given twice, in two spellings")
            self.typed[fold(name)] = value

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def refuse(self, name: str, reason: str) -> NoReturn:
        """Stop with the file, the line, the key and its value, followed by `reason`."""
        path = (*self.path, name)
        known = (self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines)
        line = next(known, None)
        place = f"{self.file}, line {line}" if line else self.file
        subject = f"{name} = {as_toml(self.typed[name]):.100}" if name in self.typed else name
        raise UsageError(f"{place}: {subject} {reason}".replace(":  ", ": "))

    def read(self, keys: Sequence[Key], tables: Sequence[str] = ()) -> "Table":
        """Check every key and keep its value. `tables` names the tables that may lie inside."""
        names = [*(key.name for key in keys), *tables]
        for name in self.typed:
            if name not in names:
                hint = _hint_for_key(name, names)
                self.refuse(name, f"is not a key here{hint}. The keys are: {', '.join(names)}")
        for key in keys:
            self.values[key.name] = self.read_key(key)
        return self

    def read_key(self, key: Key) -> Any:
        """One key's value, whatever else the table holds."""
        typed = self.typed.get(key.name, key.default)
        model = f"{key.name} = {as_toml(key.example)}"
        if typed is None:
            if key.required:
                self.refuse(key.name, f"is missing. {key.help} For example: {model}")
            return None
        try:
            return key.kind.read(typed)
        except ValueError as error:
            self.refuse(key.name, f"{error}. For example: {model}")

    def tables(self, name: str) -> list["Table"]:
        """The tables of this name, whether written with single or double brackets."""
        found = self.typed.get(name, [])
        found = found if isinstance(found, list) else [found]
        if not all(isinstance(table, dict) for table in found):
            header = ".".join(part for part in (*self.path, name) if isinstance(part, str))
            self.refuse(name, f"must be a table that starts with the line [[{header}]]")
        return [
            Table(dict(table), self.file, self.lines, (*self.path, name, index))
            for index, table in enumerate(found)
        ]
