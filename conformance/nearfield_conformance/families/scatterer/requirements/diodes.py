"""Real loads: a diode and its mount."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from .. import operations as op
from ..cases import Cases
from ..closed_forms import OPEN


def diode_cases(draw: Draw) -> Cases:
    sample = partial(op.DIODE_IMPEDANCE.sample, draw)
    yield Case(sample(junction_resistance=0), "division by a junction resistance of zero")
    yield Case(sample(junction_capacitance=0), "division by a capacitance of zero")
    yield Case(sample(series_resistance=0, lead_inductance=0), "a bare junction")
    yield Case(sample(frequency=1.0), "the junction's resistance dropped")
    yield Case(sample(frequency=1e15), "the lead's inductance dropped")
    yield from (sample() for _ in range(20))


frozen_cases("SCATTERER-016", op.DIODE_IMPEDANCE, diode_cases)
fresh_cases("SCATTERER-017", op.DIODE_IMPEDANCE)
refusals("SCATTERER-018", op.DIODE_IMPEDANCE)


@requirement(
    "SCATTERER-073",
    "At the junction's corner frequency, R_j in parallel with C_j is R_j (1 - j)/2",
    operation=op.DIODE_IMPEDANCE,
    evidence="closed-form",
    source=f"{op.PAPER}, section 4",
    limit=NUMERICAL,
    cases=drawn(op.DIODE_IMPEDANCE.sample, 5),
)
def diode_corner(subject: Subject, **diode: float) -> Comparison:
    junction = diode["junction_resistance"]
    omega = 1 / (junction * diode["junction_capacitance"])
    got = subject(op.DIODE_IMPEDANCE, **{**diode, "frequency": omega / (2 * math.pi)})
    lead = diode["series_resistance"] + 1j * omega * diode["lead_inductance"]
    return close(got, lead + junction * (1 - 1j) / 2)


def mount_cases(draw: Draw) -> Cases:
    for load, series, shunt, mistake in (
        (OPEN, -16j, 20 + 3000j, "inf over inf for an open diode"),
        (0, -16j, 20 + 3000j, "a short assumed to hide the series parasitic"),
        (0, 0, 500, "division by a short"),
        (0, 0, 0, "0 over 0"),
        (50, 5j, 0, "division by a shorted shunt"),
        (1e13, 5j, 1e14, "a large load taken for an open"),
        (-630j, 1, 620j, "a bias choke near resonance with the diode"),
    ):
        impedances = {"series_impedance": series, "shunt_impedance": shunt}
        yield Case({"load_impedance": load, **impedances}, mistake)
    yield from (draw.case(op.MOUNTED_LOAD.sample) for _ in range(20))


frozen_cases("SCATTERER-019", op.MOUNTED_LOAD, mount_cases)
fresh_cases("SCATTERER-020", op.MOUNTED_LOAD)
refusals(
    "SCATTERER-021",
    op.MOUNTED_LOAD,
    [{"load_impedance": -60j, "series_impedance": 10j, "shunt_impedance": 50j}],
)


@requirement(
    "SCATTERER-074",
    "An open diode leaves the shunt parasitic, and a shorted one puts both parasitics in parallel",
    operation=op.MOUNTED_LOAD,
    evidence="closed-form",
    source=f"{op.PAPER}, section 4",
    limit=NUMERICAL,
    cases=drawn(
        lambda draw: {
            "series_impedance": complex(draw.uniform(0.1, 5), draw.uniform(-50, 50)),
            "shunt_impedance": complex(draw.uniform(1, 1e3), draw.uniform(-5e3, 5e3)),
        },
        5,
    ),
)
def ideal_diode_in_its_mount(subject: Subject, **mount: Any) -> Iterator[Comparison]:
    series, shunt = mount["series_impedance"], mount["shunt_impedance"]
    yield close(subject(op.MOUNTED_LOAD, load_impedance=OPEN, **mount), shunt)
    yield close(subject(op.MOUNTED_LOAD, load_impedance=0, **mount), 1 / (1 / series + 1 / shunt))
