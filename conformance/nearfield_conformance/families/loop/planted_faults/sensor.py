"""Mistakes that a hurried implementer of the sensor would make."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import loop

from nearfield_conformance.declare.fault import fault
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments

from ...free_space import ETA, wavenumber
from ..closed_forms import dipole_fields, points_and_tangents
from ..operations import sensor as op

Change = Callable[[Arguments], Arguments]


def _misreads(operation: Operation, mistake: str, change: Change) -> None:
    """The library, called with some arguments changed."""
    right = getattr(loop, operation.function)

    def wrong(**given: Any) -> Any:
        arrays = {name: np.asarray(value) for name, value in given.items()}
        return right(**given | change(arrays))

    fault(operation, mistake)(wrong)


def _misreports(operation: Operation, mistake: str, change: Callable[[Any], Any]) -> None:
    """The library, with its answer changed."""
    right = getattr(loop, operation.function)
    fault(operation, mistake)(lambda **given: change(right(**given)))


def _mean_load(given: Arguments) -> Arguments:
    return {"loads": (given["loads"] + given["loads"][..., ::-1]) / 2}


def _modes_up_to(most: int) -> Change:
    return lambda given: {"max_mode": min(most, given["max_mode"])}


_ROUNDED_ETA = ETA / (120 * math.pi)

_misreads(op.UNEQUAL_LOAD_CURRENTS, "both gaps get the mean load", _mean_load)
_misreads(op.UNEQUAL_LOAD_CURRENTS, "the sum stops at mode 100", _modes_up_to(100))
_misreads(op.UNEQUAL_LOAD_CURRENTS, "a short is 1 milliohm", lambda g: {"loads": g["loads"] + 1e-3})
_misreads(
    op.SAMPLED_CURRENTS,
    "the samples are taken to start one step from the gap",
    lambda g: {"tangential_field": np.roll(g["tangential_field"], 1)},
)
_misreads(op.SAMPLED_CURRENTS, "only the paper's two modes", _modes_up_to(1))
_misreads(
    op.DIPOLE_CURRENTS, "the offset has the wrong sign", lambda g: {"position": -g["position"]}
)
_misreads(
    op.DIPOLE_CURRENTS, "all loops get the first's loads", lambda g: {"loads": g["loads"][[0] * 3]}
)
_misreads(op.CHANNEL_RESPONSES, "the loads are swapped", lambda g: {"loads": g["loads"][::-1]})
_misreports(op.CHANNEL_RESPONSES, "whole sums for half sums", lambda responses: 2 * responses)
_misreports(
    op.CHANNEL_RESPONSES,
    "responses below 1e-4 of the largest are flushed to zero",
    lambda responses: responses * (np.abs(responses) > 1e-4 * np.abs(responses).max()),
)
_misreads(op.RECOVERED_FIELDS, "the loads are assumed equal", _mean_load)
_misreads(op.RECOVERED_FIELDS, "the calibration is ignored", lambda g: {"calibration": "uniform"})
_misreads(op.RECOVERED_FIELDS, "higher modes do not load the gaps", _modes_up_to(1))
_misreports(op.RECOVERED_FIELDS, "eta is 120 pi in H", lambda fields: fields * [1, _ROUNDED_ETA])
_misreports(op.RECOVERED_FIELDS, "H has the sign of eq. 46", lambda fields: fields * [1, -1])
_misreports(
    op.FIELD_VECTORS,
    "each loop's E is put along its own normal",
    lambda fields: np.array([np.roll(fields[0], 1), fields[1]]),
)
_misreads(op.FIELD_VECTORS, "the sum stops at mode 50", _modes_up_to(50))
_misreports(
    op.POLARISATION_ELLIPSE, "the field turns the wrong way", lambda axes: axes * [[1], [-1]]
)
_misreports(op.WAVE_IMPEDANCE, "E is conjugated, not H", np.conj)
_misreports(op.ENERGY_DENSITIES, "phasors are taken as r.m.s.", lambda energies: 2 * energies)
_misreports(op.ENERGY_DENSITIES, "mu0 is 1.256637e-6", lambda w: w * [1, 1.256637 / 1.25663706127])
_misreads(op.MEAN_POYNTING, "H is not conjugated", lambda g: {"h": g["h"].conj()})
_misreads(op.INSTANT_POYNTING, "time runs as exp(-jwt)", lambda g: {"phase": -g["phase"]})
_misreads(op.INSTANT_POYNTING, "the swing is at w, not 2w", lambda g: {"phase": g["phase"] / 2})
_misreports(op.TEM_CELL_FIELD, "the r.m.s. field is returned", lambda fields: fields / math.sqrt(2))
_misreports(op.TEM_CELL_FIELD, "eta is 376.73", lambda fields: fields * [1, ETA / 376.73])
_misreports(op.BALUN_MATRIX, "the ports are swapped", lambda matrix: matrix[::-1, ::-1])
_misreads(op.BALUN_MATRIX, "the line is always 50 ohm", lambda g: {"line_impedance": 50})
_misreads(
    op.HYBRID_MATRIX,
    "decibels of power for those of amplitude",
    lambda g: {"amplitude_imbalance": np.clip(2 * g["amplitude_imbalance"], -20, 20)},
)
_misreports(op.HYBRID_MATRIX, "the reverse paths are left out", np.tril)
_misreports(op.HYBRID_LEAKAGE, "both outputs leak alike", lambda leaks: leaks[[0, 0]])
_misreads(
    op.CHAIN_VOLTAGES,
    "the hybrid's inputs are assumed isolated",
    lambda g: {"hybrid": g["hybrid"] * (np.add.outer(range(4), range(4)) != 1)},
)
_misreads(
    op.CHAIN_VOLTAGES,
    "S12 and S21 of the baluns are swapped",
    lambda g: {"baluns": g["baluns"].swapaxes(1, 2)},
)
_misreads(op.DIODE_VOLTAGE, "the DC load is ignored", lambda g: {"resistance_ratio": 0})
_misreads(op.DIODE_AMPLITUDE, "the slope is always 26 mV", lambda g: {"slope_voltage": 0.026})


@fault(op.DIPOLE_CURRENTS, "each loop is sampled at 32 points, however near the source")
def coarse_ring(position: Any, electric_moment: Any, magnetic_moment: Any, **given: Any) -> Any:
    k, count = wavenumber(given["frequency"]), max(32, 2 * given["max_mode"] + 1)
    samples = [
        [
            dipole_fields(k, at - position, electric_moment, magnetic_moment)[0] @ along
            for at, along in zip(
                *points_and_tangents(given["loop_radius"], count, normal), strict=True
            )
        ]
        for normal in range(3)
    ]
    return loop.sampled_currents(**given, tangential_field=samples)


@fault(op.POLARISATION_ELLIPSE, "atan for atan2, so the axes can be swapped")
def wrong_quadrant(field: Any) -> Any:
    square = complex(np.dot(field, field))
    turned = np.multiply(field, np.exp(-0.5j * math.atan(square.imag / (square.real or 1))))
    return np.array([turned.real, -turned.imag])


@fault(op.WAVE_IMPEDANCE, "H along the direction is counted too")
def whole_h(e: Any, h: Any, direction: Any) -> Any:
    return np.cross(e, np.conj(h)) @ direction / np.linalg.norm(direction) / np.vdot(h, h)


@fault(op.DIODE_VOLTAGE, "the square law is used up to a tenth of the slope voltage")
def square_law(amplitude: float, slope_voltage: float, resistance_ratio: float) -> Any:
    if amplitude < slope_voltage / 10:
        return amplitude**2 / (4 * slope_voltage * (1 + resistance_ratio))
    return loop.diode_voltage(amplitude, slope_voltage, resistance_ratio)


@fault(op.DIODE_AMPLITUDE, "the root is found only to a nanovolt")
def loose_root(**given: Any) -> Any:
    return round(float(loop.diode_amplitude(**given)), 9)
