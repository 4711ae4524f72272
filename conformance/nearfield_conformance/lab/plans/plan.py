"""Read a plan: a `[certificate]` table, and a `[[measurement]]` for each procedure."""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from nearfield.instruments.amounts import convert
from nearfield.instruments.reading import read_text
from nearfield_reports.certificate.country import country_code
from nearfield_reports.certificate.fields import DATES, FIELDS

from ...errors import UsageError
from .keys import (
    AMOUNT,
    DATE,
    FLAG,
    TEXT,
    Key,
    Kind,
    Table,
    choice,
    fold,
    integer,
    quantity,
)

_LARGEST_PLAN = 1_000_000  # bytes; a real one has a few thousand


def _coverage(typed: Any) -> float:
    percent = convert(typed, "%")
    if not 70 <= percent < 100:
        raise ValueError("must be at least 70 % and below 100 %")
    return percent / 100


def _country(typed: Any) -> str:
    if not re.fullmatch("[A-Za-z]{2}", str(typed)):
        raise ValueError("must be the two letters of ISO 3166")
    return str(typed).upper()


_FIELD_KINDS = dict.fromkeys(DATES, DATE) | {"country": Kind("two letters", _country)}
CERTIFICATE_KEYS = (
    *(
        Key(name, _FIELD_KINDS.get(name, TEXT), f"{label}.", example, optional=name != "id")
        for name, label, example, _ in FIELDS
    ),
    Key("simulated", FLAG, "Mark every page SIMULATED.", True, default=False),
)
DECISION_KEYS = (
    Key(
        "decision_rule",
        choice("simple", "guarded", "non-binary"),
        "How the uncertainty enters the decision (ILAC-G8).",
        "non-binary",
        default="non-binary",
    ),
    Key("guard_factor", quantity("", zero=True), "r in the guard band w = r U.", 1, default=1),
    Key(
        "coverage",
        Kind("in %", _coverage),
        "The coverage probability of U. Without it, 95.45 %, so that k is 2.",
        "95 %",
        optional=True,
    ),
    Key("specification", TEXT, "Where the limits come from.", "Data sheet", optional=True),
)
COMPARISON_KEYS = (
    Key("source", TEXT, "Whose result this is.", "reference laboratory"),
    Key("quantity", TEXT, "The result to compare, if there are several.", "inductance", None, True),
    Key("at", TEXT, "The point to compare, if there are several.", "5 MHz", optional=True),
    Key("value", AMOUNT, "Their value.", "897 nH"),
    Key("expanded", AMOUNT, "Their expanded uncertainty.", "5 nH"),
)
_FORMAT = Key("format", integer(1, 1), "The version of the plan's format.", 1, default=1)


@dataclass(frozen=True)
class Plan:
    """`fields` holds the report fields that are given and not empty."""

    fields: dict[str, str]
    simulated: bool
    measurements: list[Table]
    warnings: list[str]


def read_plan(path: Path) -> Plan:
    """Read a plan, and check all but its measurements. Raises `UsageError` or `ReadError`."""
    warnings: list[str] = []
    root = _parse(path, warnings).read([_FORMAT], ["certificate", "measurement"])
    headers = root.tables("certificate")
    if len(headers) != 1:
        root.refuse("[certificate]", "must stand once in a plan. `nearfield init` writes a model")
    header = headers[0].read(CERTIFICATE_KEYS)
    fields = {field.name: header[field.name] for field in FIELDS if header[field.name]}
    _check_fields(header, fields)
    warnings += _check_country(fields)
    measurements = root.tables("measurement")
    if not measurements:
        root.refuse("[[measurement]]", "is missing. `nearfield init` writes a model")
    return Plan(fields, header["simulated"], measurements, warnings)


def _check_fields(header: Table, fields: dict[str, str]) -> None:
    if not 0 < len(fields.get("id", "")) <= 60 or "\n" in fields["id"]:
        header.refuse("id", "must be one line of 1 to 60 characters, since it heads every page")
    if fields.get("replaces") == fields["id"]:
        header.refuse("replaces", "is this certificate's own id. A reissue needs a new one")
    dates = [name for name in DATES if name in fields]
    for earlier, later in pairwise(dates):
        if fields[later] < fields[earlier]:
            header.refuse(later, f"is before {earlier} = {fields[earlier]}")


def _check_country(fields: dict[str, str]) -> list[str]:
    """ISO/IEC 17025 asks for no country, so a certificate is issued without one."""
    draft = any(field.clause and field.name not in fields for field in FIELDS)
    if draft or country_code(fields):
        return []
    problem = "[certificate] has no `country`, and its address does not end in a country's name"
    if "country" in fields:
        problem = f'country = "{fields["country"]}" is no code of ISO 3166-1'
    return [f"{problem}, so the XML certificate does not meet PTB's rules. No result is affected."]


def _parse(path: Path, warnings: list[str]) -> Table:
    if path.is_dir():
        raise UsageError(f"{path} is a folder. Name the plan in it, such as {path / 'plan.toml'}")
    if path.is_file() and path.stat().st_size > _LARGEST_PLAN:
        raise UsageError(f"{path} is over 1 MB, so it is not a plan. Name the TOML file")
    text = read_text(path, warnings)
    # A Western code page is assumed, with a warning. Text in any other then shows as runs of
    # symbols, which must not reach a certificate.
    if warnings and (garbled := re.search(r"[^\x00-\x7f]{4,}|\ufffd|\xc3[^\x00-\x7f]", text)):
        number = text.count("\n", 0, garbled.start()) + 1
        problem = f"the text is not UTF-8, and reads as {garbled[0]!r:.40}"
        raise UsageError(f"{path}, line {number}: {problem}. Save the plan as UTF-8")
    try:
        return Table(tomllib.loads(_tidy(text)), str(path), _lines(text))
    except RecursionError:
        raise UsageError(f"{path}: brackets are nested too deeply for a plan") from None
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        number = int(found[1]) if found else text.rstrip().count("\n") + 1
        line = text.split("\n")[number - 1].strip()
        remedy = 'Text and quantities need straight quotes, as in loop_radius = "160 mm"'
        if path.suffix.lower() != ".toml" and "[certificate]" not in text.lower():
            remedy = "This is no plan: `nearfield init` writes one, which then names the recordings"
        elif "\\" in line:
            remedy = "Write / in place of each backslash"
        elif "overwrite" in str(error) or "twice" in str(error):
            remedy = "Give each key once, and start each repeated table with double brackets"
        cause = str(error).partition(" (at ")[0]
        raise UsageError(f"{path}, line {number}: {cause} in {line!r:.100}. {remedy}") from None


# Strings and comments match first, so that only what lies outside them is tidied.
_TOKEN = re.compile(
    r'''(?P<kept>"""(?:\\.|.)*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*)'''
    r"|(?P<word>[A-Za-z_]+)|(?P<space>[\u00a0\u2009\u202f\u200b\ufeff])",
    re.S,
)


def _tidy(text: str) -> str:
    """TOML minds the case of keys and of `true`, and the spaces that word processors leave."""
    return _TOKEN.sub(lambda token: token["kept"] or (token["word"] or " ").lower(), text)


def _lines(text: str) -> dict[tuple[str | int, ...], int]:
    """The line of each table and key, since `tomllib` keeps no positions."""
    lines: dict[tuple[str | int, ...], int] = {}
    seen: Counter[tuple[str | int, ...]] = Counter()
    table: tuple[str | int, ...] = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[\[?([A-Za-z][\w. -]*)\]", line):
            *parents, last = map(fold, header[1].split("."))
            table = ()
            for parent in parents:
                table = (*table, parent, max(seen[*table, parent] - 1, 0))
            seen[*table, last] += 1
            lines.setdefault((*table, last), number)
            table = (*table, last, seen[*table, last] - 1)
            lines[table] = number
        elif key := re.match(r"""\s*["']?([\w -]+)["']?\s*=""", line):
            lines.setdefault((*table, fold(key[1])), number)
    return lines
