"""Each usual mistake gets its own hint."""

import math

import nearfield
import numpy as np
import pytest
from nearfield_conformance.declare import catalogue
from nearfield_conformance.declare.standard import FROZEN_SETS
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server

ANGLES = ("theta", "phi", "psi")


@pytest.mark.parametrize(
    ("operation", "mistake", "hint"),
    [
        ("loop.kernel", lambda right, **a: np.conj(right(**a)), "exp(-iwt)"),
        ("loop.kernel", lambda right, **a: -right(**a), "opposite sign"),
        ("loop.wave_coefficient", lambda right, **a: right(**a) / math.sqrt(2), "RMS"),
        ("scan.poynting", lambda right, **a: 2 * right(**a), "large by a factor of 2."),
        ("scan.cell_field", lambda right, **a: 2 * math.pi * right(**a), "2 pi"),
        ("loop.inductance", lambda right, **a: 1e6 * right(**a), "1e6. Check the units"),
        ("loop.inductance", lambda right, **a: np.float32(right(**a)), "single precision"),
        (
            "loop.inductance",
            lambda right, loop_radius, wire_radius: (
                4e-7 * math.pi * loop_radius * (math.log(16 * loop_radius / wire_radius) - 2)
            ),
            "half the wire_radius. Is a diameter",
        ),
        (
            "loop.wave_coefficient",
            lambda right, **a: right(**a | {name: math.radians(a[name]) for name in ANGLES}),
            "degrees",
        ),
        (
            "loop.kernel",
            lambda right, **a: right(**a) * (1 + 1e-12 / a["kb"]),
            "only where kb is at most",
        ),
    ],
)
def test_the_hint_names_the_mistake(operation, mistake, hint):
    family, name = operation.split(".")
    right = getattr(getattr(nearfield, family), name)
    server = Server(nearfield, {operation: lambda **arguments: mistake(right, **arguments)})
    frozen = next(r for r in catalogue.select([operation], "numerical") if r.id in FROZEN_SETS)
    result = examine(frozen, Client(lambda: server))
    assert result.outcome == "fail"
    assert hint in " ".join(result.hints)
