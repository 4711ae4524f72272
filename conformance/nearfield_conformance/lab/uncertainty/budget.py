"""The plan's `[[measurement.uncertainty]]` tables, as standard uncertainties."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NoReturn

import numpy as np
from nearfield.instruments.amounts import Amount

from ..plans.keys import (
    AMOUNT,
    FLAG,
    TEXT,
    Key,
    Kind,
    Table,
    choice,
    fold,
    quantity,
    several,
    suggestion,
)
from .analyser import Residual, read_residuals
from .quantities import Input, Quantity

# Half-width over standard deviation (JCGM 100, 4.3.7 and 4.3.9; JCGM 101, 6.4.6).
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}
DB_PER_NEPER = 20 / math.log(10)


def _coefficients(typed: Any) -> dict[str, float]:
    if not isinstance(typed, dict):
        raise ValueError("must be a table of sources and coefficients")
    coefficients = {name: quantity("", signed=True).read(value) for name, value in typed.items()}
    if any(abs(value) > 1 for value in coefficients.values()):
        raise ValueError("must hold coefficients from -1 to 1")
    return coefficients


def _optional(name: str, kind: Kind, meaning: str, example: Any) -> Key:
    return Key(name, kind, meaning, example, optional=True)


KEYS = (
    Key("source", TEXT, "What is uncertain.", "network analyser"),
    _optional("distribution", choice("normal", *DIVISORS), "Its distribution.", "normal"),
    _optional("standard", AMOUNT, "The standard uncertainty.", "0.5 %"),
    _optional("half_width", AMOUNT, "The half-width of a bounded distribution.", "0.5 mm"),
    _optional("expanded", AMOUNT, "An expanded uncertainty, with k.", "0.2 dB"),
    _optional("k", quantity(""), "The coverage factor of `expanded`.", 2),
    _optional(
        "readings",
        several(AMOUNT),
        "Repeated readings, for the type A uncertainty of their mean.",
        ["159.8 mm", "160.3 mm", "159.9 mm"],
    ),
    _optional(
        "averaged",
        quantity(""),
        "How many readings the value in use is the mean of, if not all of `readings`.",
        1,
    ),
    _optional("together", TEXT, "A label shared by readings that were taken in sets.", "run 1"),
    _optional("vswr", several(quantity(""), 2), "The two VSWRs of a mismatch.", [1.5, 1.2]),
    _optional("dof", quantity(""), "Degrees of freedom, if not infinite.", 9),
    _optional("applies_to", TEXT, "An input or one result. Without it: the results.", "s11"),
    _optional("part", choice("real", "imaginary"), "One part of a complex input.", "real"),
    _optional("of", choice("amplitude", "power"), "What a percentage is of.", "power"),
    Key("noise", FLAG, "The error is independent from sample to sample.", True, default=False),
    _optional(
        "correlation",
        Kind("a table", _coefficients),
        "Correlation coefficients with other sources.",
        {"cable": 0.5},
    ),
)
_SIZES = ("standard", "half_width", "expanded", "readings", "vswr", "analyser")


@dataclass(frozen=True)
class Entry:
    """One source of uncertainty. `table` is None for a line that a procedure adds.

    A line that is a `correction`'s own holds that one's place among the plan's corrections.
    """

    source: str
    standard: Amount
    applies_to: str | None = None
    distribution: str = "normal"
    type: Literal["A", "B"] = "B"
    dof: float = math.inf
    stated: str = ""
    part: str | None = None
    noise: bool = False
    correlation: dict[str, float] = field(default_factory=dict)
    together: str | None = None
    table: Table | None = None
    of: str | None = None
    readings: tuple[float, ...] = ()  # in the unit of `standard`
    correction: int | None = None
    residual: Residual | None = None

    def targets(
        self, inputs: Mapping[str, Input], quantities: Sequence[Quantity]
    ) -> tuple[dict[str, Input], Sequence[Quantity]]:
        """The inputs, or else the results, that `applies_to` means."""
        if self.applies_to is None:
            if self.residual:
                return {name: item for name, item in inputs.items() if item.chain.ports}, ()
            measurands = {name: item for name, item in inputs.items() if item.measurand}
            return measurands, () if measurands else quantities
        wanted = fold(self.applies_to)
        chosen = {name: item for name, item in inputs.items() if fold(name) == wanted}
        if not chosen:  # "readings" means all of readings_1, readings_2 and so on
            chosen = {n: item for n, item in inputs.items() if re.sub(r"_\d+$", "", n) == wanted}
        results = [q for q in quantities if wanted in (fold(q.name), q.part_of) and not chosen]
        if not chosen and not results:
            names = list(dict.fromkeys([*inputs, *(result.name for result in quantities)]))
            hint = suggestion(wanted, names)
            self.refuse("applies_to", f"is unknown{hint}. It may be: {', '.join(names)}")
        return chosen, results

    def refuse(self, key: str, reason: str) -> NoReturn:
        """Stop at this entry's line of the plan. The key "size" is whichever gives its size."""
        if self.table is None:
            raise ValueError(f"the procedure's budget line {self.source!r}: {key} {reason}")
        if key == "size":
            key = next(name for name in _SIZES if name in self.table.typed)
        self.table.refuse(key, reason)


def read_budget(tables: list[Table], corrections: Sequence[Table] = ()) -> list[Entry]:
    """The entries of these lines and of the corrections' own.

    Each correlation is listed under both of its sources.
    """
    entries = [entry for table in tables for entry in _entries(table)]
    for index, correction in enumerate(corrections):
        for table in correction.tables("uncertainty"):
            if "analyser" in table.typed:
                table.refuse("analyser", "belongs in a [[measurement.uncertainty]]")
            entries += [replace(entry, correction=index) for entry in _entries(table)]
    tables = [entry.table for entry in entries if entry.table]
    by_name: dict[str, Entry] = {}
    for entry in entries:
        if by_name.setdefault(fold(entry.source), entry) is not entry:
            entry.refuse("source", "is in the budget twice. Give each line its own name")
    for entry, table in zip(entries, tables, strict=True):
        for name, coefficient in (table["correlation"] or {}).items():
            other = by_name.get(fold(name))
            if other is None or other is entry:
                hint = suggestion(name, (e.source for e in entries if e is not entry))
                entry.refuse("correlation", f'names "{name}", which is no other source{hint}')
            if other.residual:
                entry.refuse("correlation", "cannot name one of an analyser's residual errors")
            if entry.noise or other.noise:
                entry.refuse("correlation", "cannot hold for noise, which is independent")
            if other.correlation.get(entry.source, coefficient) != coefficient:
                entry.refuse("correlation", f'contradicts the one under "{other.source}"')
            entry.correlation[other.source] = other.correlation[entry.source] = coefficient
    _correlate_readings(entries, tables)
    matrix = [[a.correlation.get(b.source, a is b) for a in entries] for b in entries]
    if entries and np.linalg.eigvalsh(np.array(matrix, dtype=float))[0] < -1e-9:
        correlated = next(entry for entry in entries if entry.correlation)
        correlated.refuse("correlation", "and the other coefficients cannot all be true at once")
    return entries


def _entries(table: Table) -> list[Entry]:
    """One entry, or one for each of an analyser's residual errors."""
    table.read(KEYS, ["analyser"])
    if not table["source"]:
        table.refuse("source", "must name what is uncertain")
    given = [name for name in _SIZES if name in table.typed]
    if len(given) != 1:
        table.refuse(given[-1] if given else "source", f"needs one of: {', '.join(_SIZES)}")
    size = given[0]
    if size == "analyser":
        return _analyser_entries(table)
    for name, partner in (("k", "expanded"), ("averaged", "readings"), ("together", "readings")):
        if table[name] is not None and size != partner:
            table.refuse(name, f"belongs with {partner}, not with {size}")
    implied = {"readings": "normal", "vswr": "u-shaped"}.get(size)
    distribution = table["distribution"] or implied
    if implied and distribution != implied:
        table.refuse("distribution", f'does not go with {size}, which is "{implied}"')
    dof = math.inf if table["dof"] is None else table["dof"]
    if dof < 1:
        table.refuse("dof", "must be at least 1")
    if size == "readings":
        standard, dof, stated = _type_a(table)
    else:
        standard, stated = _type_b(table, size, distribution)
    if table["of"] and _in_unit(standard, "%") is None:
        table.refuse("of", "belongs with a size in %")
    entry = Entry(
        source=table["source"],
        standard=standard,
        applies_to=table["applies_to"],
        distribution=distribution or "normal",
        type="A" if size == "readings" else "B",
        dof=dof,
        stated=stated,
        part=table["part"],
        noise=table["noise"],
        together=table["together"],
        table=table,
        of=table["of"],
        readings=tuple(_readings(table)) if size == "readings" else (),
    )
    return [entry]


def _in_unit(amount: Amount, unit: str) -> float | None:
    """An ambiguous unit gives None here, and is refused where the line is tied to its input."""
    try:
        return amount.to(unit)
    except ValueError:
        return None


def _analyser_entries(table: Table) -> list[Entry]:
    for name in table.typed:
        if name not in ("source", "analyser", "applies_to"):
            table.refuse(name, "does not go with analyser, whose terms say how they act")
    return [
        Entry(
            source=f"{table['source']}, {residual.term.replace('_', ' ')}",
            standard=Amount(residual.standard, ""),
            applies_to=table["applies_to"],
            distribution=residual.distribution,
            stated=residual.stated,
            noise=residual.is_noise,
            table=table,
            residual=residual,
        )
        for residual in read_residuals(table)
    ]


def _type_b(table: Table, size: str, distribution: str | None) -> tuple[Amount, str]:
    if size == "vswr":
        if min(table["vswr"]) < 1:
            table.refuse("vswr", "must be two ratios of at least 1")
        first, second = ((ratio - 1) / (ratio + 1) for ratio in table["vswr"])
        standard = DB_PER_NEPER * first * second / DIVISORS["u-shaped"]
        return Amount(standard, "dB"), "VSWR {:g} and {:g}".format(*table["vswr"])
    amount = table[size]
    if amount.number < 0:
        table.refuse(size, "must not be negative")
    divisor, stated = 1.0, f"{size.replace('_', '-')} {amount.number:g} {amount.unit}".strip()
    if size == "expanded":
        if table["k"] is None:
            table.refuse("expanded", "needs its coverage factor. For example: k = 2")
        divisor, stated = table["k"], f"{stated}, k = {table['k']:g}"
    elif size == "half_width":
        if distribution not in DIVISORS:
            table.refuse(size, f"needs a bounded distribution: {', '.join(DIVISORS)}")
        divisor = DIVISORS[distribution]
    return Amount(amount.number / divisor, amount.unit), stated


def _readings(table: Table) -> list[float]:
    unit = table["readings"][0].unit
    if len(table["readings"]) < 2 or any(r.unit.lower() != unit.lower() for r in table["readings"]):
        table.refuse("readings", "must be two or more, all in the same unit")
    numbers = [reading.number for reading in table["readings"]]
    degrees = _in_unit(Amount(1.0, unit), "deg")
    # Phases of 179.9 and -179.9 degrees lie close together.
    return list(np.unwrap(numbers, period=360 / degrees).tolist()) if degrees else numbers


def _type_a(table: Table) -> tuple[Amount, float, str]:
    from GTC import type_a

    if table["dof"] is not None:
        table.refuse("dof", "follows from the number of readings. Leave it out")
    readings = _readings(table)
    averaged = table["averaged"] or len(readings)
    standard = type_a.standard_deviation(readings) / math.sqrt(averaged)
    stated = f"{len(readings)} readings, mean of {averaged:g}"
    return Amount(standard, table["readings"][0].unit), len(readings) - 1, stated


def _correlate_readings(entries: list[Entry], tables: list[Table]) -> None:
    """Readings taken in sets are correlated as their scatter shows (JCGM 100, 5.2.3)."""
    for label in {entry.together for entry in entries if entry.together}:
        from GTC import get_correlation, type_a

        members = [(e, t) for e, t in zip(entries, tables, strict=True) if e.together == label]
        series = [_readings(table) for _, table in members]
        if len(members) < 2 or len({len(readings) for readings in series}) > 1:
            members[-1][0].refuse("together", "needs two or more sources with as many readings")
        estimates = type_a.multi_estimate_real(series)
        for (entry, _), estimate in zip(members, estimates, strict=True):
            for (other, _), second in zip(members, estimates, strict=True):
                if other is not entry:
                    entry.correlation[other.source] = get_correlation(estimate, second)
