"""The core operations just beside their special values, and just after a nearly equal call."""

from collections.abc import Iterator

from ...declare import Arguments, Case, near_misses, neighbours
from . import operations as op
from .computed import sensor

Cases = Iterator[Case]

_READINGS: Arguments = {
    "dipole_currents": [1 + 2j, 3 - 1j, 2.5 + 1j, -1 + 2j],
    "quadrupole_currents": [2 - 1j, 1j, -1j, -2 + 1j],
    "dipole": 1 + 0.5j,
    "quadrupole": 0.2 - 0.1j,
}


def _pairs() -> Cases:
    yield from neighbours(
        op.MUTUAL_INDUCTANCE, {"radius_1": 0.2, "radius_2": 0.05, "distance": 0.1}
    )
    touching = {"radius_1": 1, "radius_2": 1, "distance": 2e-8}
    yield Case(touching)
    yield Case(touching | {"distance": 1e-7}, "a cache that rounds the distance")
    yield Case(touching | {"radius_2": 1 - 9e-10}, "nearly equal radii taken as equal")
    yield Case({"radius_1": 1, "radius_2": 1e-4, "distance": 0.5}, "0/0 in a near-axis form")


def _sensors() -> Cases:
    yield from neighbours(op.COMPUTED_CALIBRATION, sensor(9e3, [0.01, 0.02, 0.05, 0.1]))
    yield Case(sensor(9e3, [0.1, 0.10001, 0.09999, 0.10002]), "nearly equal resistances equated")
    yield Case(sensor(1e5, [0.01] * 4, 10, 1e-6), "a floor on the wire's share of the radius")
    yield Case(sensor(1, [0] * 4, 1.4e-4, 2.7e-6), "a floor on the resistance")


def _readings() -> Cases:
    yield from neighbours(op.MEASURED_CALIBRATION, _READINGS)
    for moment in (1e-7, 1e-11):
        yield Case(_READINGS | {"quadrupole": moment}, "a pseudo-inverse that drops a small column")
    yield Case(_READINGS | {"dipole_currents": [1e-5, 1, 1j, 2e-5]}, "small currents dropped")


near_misses("MULTIPOLE-301", op.MUTUAL_INDUCTANCE, _pairs)
near_misses(
    "MULTIPOLE-302", op.PROJECTION, lambda: neighbours(op.PROJECTION, {"sphere_radius": 0.225})
)
near_misses("MULTIPOLE-303", op.COMPUTED_CALIBRATION, _sensors)
near_misses("MULTIPOLE-304", op.MEASURED_CALIBRATION, _readings)
