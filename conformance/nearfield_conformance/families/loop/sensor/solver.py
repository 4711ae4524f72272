"""The sensor against recorded runs of nec2c, which alone show the coupling between three loops."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from nearfield_conformance.declare import (
    Arguments,
    Case,
    Comparison,
    Limit,
    Subject,
    close,
    listed,
    requirement,
)

from . import operations as op
from ._fields import LOOP_AXES, direction, plane_wave

_SOURCE = "nec2c 1.3, 72 segments a loop"
_MESH = Limit(
    0.01,
    "72 segments resolve modes up to 36, but NEC's gap is a segment wide and the series' has no "
    "width. Stopping at mode 20 instead moves the currents by up to 0.6 %.",
)
_ANOTHER_MESH = Limit(0.03, "Two solvers' gaps and meshes differ by about 1 % each at kb = 0.7.")


def recorded_runs(name: str) -> Iterator[Case]:
    """One group of the recorded runs, each with its currents."""
    record = evidence.load("solver/sensor_nec2c.json")
    loop = {key: record[key] for key in ("loop_radius", "wire_radius")}
    for run in map(dict, record[name]):
        loads, currents = (np.array(run.pop(key)) @ [1, 1j] for key in ("loads", "currents"))
        inputs = loop | run | {"loads": loads, "max_mode": record["segments"] // 2}
        yield Case(inputs, known={"recorded": currents})


def _wave(degrees: list[float]) -> Arguments:
    return dict(zip(("theta", "phi", "psi"), map(math.radians, degrees), strict=True))


def _read_assembled(subject: Subject, recorded: Any, radii: list[float], loop: Arguments) -> Any:
    fields = np.zeros((2, 3), dtype=complex)
    for _, across, normal in LOOP_AXES:
        own = {"loop_radius": radii[normal], "currents": recorded[normal], "calibration": "uniform"}
        fields[0, across], fields[1, normal] = subject(op.RECOVERED_FIELDS, **loop | own)
    return fields


@requirement(
    "LOOP-180",
    "The currents through unequal loads agree with nec2c",
    operation=op.UNEQUAL_LOAD_CURRENTS,
    evidence="solver",
    source=_SOURCE,
    limit=_MESH,
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("plane_waves")),
)
def unequal_loads(subject: Subject, recorded: Any, degrees: list[float], **loop: Any) -> Comparison:
    return close(subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **_wave(degrees)), recorded)


@requirement(
    "LOOP-181",
    "Each loop's currents two and five radii from a current element agree with nec2c",
    operation=op.DIPOLE_CURRENTS,
    evidence="solver",
    source=_SOURCE,
    limit=_MESH,
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("current_elements")),
)
def current_element(
    subject: Subject, recorded: Any, degrees: list[float], loads: Any, **case: Any
) -> Comparison:
    moment = direction(math.radians(90 - degrees[0]), math.radians(degrees[1]))
    source = {"electric_moment": moment, "magnetic_moment": np.zeros(3)}
    return close(subject(op.DIPOLE_CURRENTS, **case, **source, loads=[loads] * 3), recorded)


@requirement(
    "LOOP-182",
    "H is recovered from three assembled loops as if they did not couple",
    operation=op.RECOVERED_FIELDS,
    evidence="solver",
    source=f"{_SOURCE}, three loops at once",
    limit=Limit(
        0.002,
        "By symmetry the other loops leave a sum channel alone. What remains is the loop's size, "
        "0.6 (kb)^2 = 0.07 %, and NEC's mesh.",
    ),
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("assembled")),
)
def assembled_h(
    subject: Subject, recorded: Any, degrees: list[float], radii: list[float], **loop: Any
) -> Comparison:
    true = plane_wave(1, **_wave(degrees), points=np.zeros(3))[1]
    return close(_read_assembled(subject, recorded, radii, loop)[1], true)


@requirement(
    "LOOP-183",
    "Coupling scales each component of E by its own factor, and mixes none into another",
    operation=op.RECOVERED_FIELDS,
    evidence="solver",
    source=f"{_SOURCE}, three loops at once",
    limit=Limit(0.002, "By symmetry one factor a channel is exact, up to the loop's size, 0.07 %."),
    physical=_ANOTHER_MESH,
)
def assembled_e(subject: Subject) -> Iterator[Comparison]:
    read, true = [], []
    for case in recorded_runs("assembled"):
        loop = dict(case.inputs)
        radii, degrees = loop.pop("radii"), loop.pop("degrees")
        read.append(_read_assembled(subject, (case.known or {})["recorded"], radii, loop)[0])
        true.append(plane_wave(1, **_wave(degrees), points=np.zeros(3))[0])
    # The last three waves have E along one axis each, and calibrate the sensor for the others.
    factors = np.sum(np.multiply(read[-3:], true[-3:]), axis=0)
    for reading, field in zip(read, true, strict=True):
        yield close(reading, factors * field)
