"""Near fields recorded from nec2c, which finds E and H separately from its currents."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from ...declare import json_values
from ...declare.cases import Case, listed
from ...declare.comparison import Comparison, close
from ...declare.operation import Operation
from ...declare.requirement import Limit, Subject, requirement
from . import closed_forms
from .closed_forms import Array
from .experiments import GIVES_E, both_fields
from .operations import (
    CELL_FIELD,
    DIPOLE_FIELD,
    GRID_FIELD,
    GRID_POYNTING,
    LINE_FIELD,
    LINE_IMPEDANCE,
    POYNTING,
    RISER_LINE_FIELD,
    YEE_FIELD,
    YEE_POYNTING,
)

_recorded = partial(requirement, evidence="solver", source="nec2c 1.3, recorded")
_REFLECTION = Limit(
    0.05,
    "The solver's line is not perfectly matched: its current has a standing-wave ratio of 1.03, "
    "and a riser of one segment is itself good to about 3 %.",
)
_TWO_MODELS = Limit(0.1, "Another model of the line may be as far from the ideal as this one.")
_POINT_SOURCE = Limit(
    0.01, "A 2 mm source seen from 25 mm or more differs from a point by about (2/25)^2 = 0.6 %."
)


@cache
def _record(*path: str | int) -> dict[str, Any]:
    """The numbers in one part of the recording."""
    part = evidence.load("solver/scan_nec2c.json")
    for step in path:
        part = part[step]
    return {
        name: json_values.decode(value)
        for name, value in part.items()
        if name != "deck" and (not isinstance(value, dict) or "re" in value)
    }


def _cells() -> Iterator[Case]:
    for structure in ("half_wave_dipole", "line"):
        cells = _record(structure, "cells")
        for n, centre in enumerate(cells["centres"]):
            cell = {name: cells[name] for name in ("frequency", "spacing")}
            cell |= {name: cells[name][n] for name in ("h_plus", "h_minus", "e")}
            yield Case({"structure": structure, "centre": centre}, known=cell)


@_recorded(
    "SCAN-108",
    "The curl of nec2c's H gives nec2c's E, around a half-wave dipole and over a line",
    operation=CELL_FIELD,
    limit=Limit(
        0.02,
        "Phases are printed to 0.01 degree, and the curl magnifies that by up to 2/(k cell) = 100, "
        "to 1 %. The cell's own error is below 1 %.",
    ),
    cases=listed(_cells),
)
def curl_of_h(subject: Subject, structure: str, centre: Array, e: Array, **cell: Any) -> Comparison:
    return close(subject(CELL_FIELD, **cell), e)


@_recorded(
    "SCAN-109",
    "The flux of S from nec2c's fields around a half-wave dipole is the power fed to it",
    operation=POYNTING,
    limit=Limit(2e-3, "NEC-2's own power balance for a thin dipole is good to about 0.1 %."),
)
def power_balance(subject: Subject) -> Comparison:
    sphere = _record("half_wave_dipole", "sphere")
    s = [subject(POYNTING, e=e, h=h) for e, h in zip(sphere["e"], sphere["h"], strict=True)]
    return close(float(np.sum(sphere["areas"] * np.real(s))), sphere["power"])


def _whole_scan(operation: Operation, subject: Subject, order: int) -> Comparison:
    staggered = operation in (YEE_FIELD, YEE_POYNTING)
    scan = _record("half_wave_dipole", "yee" if staggered else "grid")
    margin = order // 2 - staggered
    inner = tuple(slice(margin, n - margin) for n in scan["e"].shape[:3])
    e, h = scan["e"][inner], scan["h"][inner]
    arguments = {p.name: (scan | {"order": order})[p.name] for p in operation.parameters}
    expected = e if operation in GIVES_E else closed_forms.poynting(e, h)
    return close(subject(operation, **arguments), expected, widen=10 if order == 2 else 1)


for _id, _operation in (
    ("SCAN-110", GRID_FIELD),
    ("SCAN-111", GRID_POYNTING),
    ("SCAN-112", YEE_FIELD),
    ("SCAN-113", YEE_POYNTING),
):
    _recorded(
        _id,
        f"{_operation.name} of nec2c's H near a half-wave dipole agrees with nec2c's own E",
        operation=_operation,
        limit=Limit(
            2e-3,
            "At order 4 the printed digits set the error: 1e-4 times 2/(k cell) = 13. At order 2 "
            "the limit is ten times this, since the grid adds about (k cell)^2/6 = 1 %.",
        ),
        cases=listed({"order": order} for order in (2, 4)),
    )(partial(_whole_scan, _operation))


@_recorded(
    "SCAN-114",
    "Point dipoles have the fields that nec2c finds around a short wire and a small loop",
    operation=DIPOLE_FIELD,
    limit=_POINT_SOURCE,
    physical=_POINT_SOURCE,
    cases=listed({"source": source} for source in ("wire", "loop")),
)
def small_sources(subject: Subject, source: str) -> Iterator[Comparison]:
    case = dict(_record("small_sources", int(source == "loop")))
    expected = case.pop("e"), case.pop("h")
    for got, recorded in zip(both_fields(subject, DIPOLE_FIELD, **case), expected, strict=True):
        yield from map(close, got, recorded)


def _over_the_line(operation: Operation, subject: Subject, place: str) -> Iterator[Comparison]:
    line, fields = _record("line"), _record("line", place)
    case = {p.name: (line | fields)[p.name] for p in operation.parameters if p.name != "field"}
    for got, name in zip(both_fields(subject, operation, **case), "eh", strict=True):
        yield close(got, fields[name] / line["current"])


_recorded(
    "SCAN-115",
    "The TEM field is what nec2c finds over the middle of a thin matched line",
    operation=LINE_FIELD,
    limit=_REFLECTION,
    physical=_TWO_MODELS,
    cases=listed([{"place": "middle"}]),
)(partial(_over_the_line, LINE_FIELD))

_recorded(
    "SCAN-116",
    "The field with risers is what nec2c finds over the middle and the ends of a thin matched line",
    operation=RISER_LINE_FIELD,
    limit=_REFLECTION,
    physical=_TWO_MODELS,
    cases=listed({"place": place} for place in ("middle", "ends")),
)(partial(_over_the_line, RISER_LINE_FIELD))

_END_EFFECTS = Limit(
    0.01, "The 5 mm of wire between the load and the ground add 9 ohm of reactance, worth 0.4 %."
)


@_recorded(
    "SCAN-117",
    "A quarter wave of the line turns a load R into Z0^2/R in nec2c",
    operation=LINE_IMPEDANCE,
    limit=_END_EFFECTS,
    physical=_END_EFFECTS,
)
def quarter_wave(subject: Subject) -> Comparison:
    line, transformer = _record("line"), _record("line", "quarter_wave")
    got = subject(LINE_IMPEDANCE, wire_radius=line["wire_radius"], height=line["height"])
    return close(got, float(np.sqrt(transformer["input_impedance"].real * transformer["load"])))
