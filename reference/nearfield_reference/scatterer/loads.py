"""Loads, and the voltages that they put across the ports (eq. 2)."""

from functools import lru_cache, partial
from typing import Any

from mpmath import isinf, j, mp, mpc, pi

from ..domain import DomainError, as_array, as_load, as_phasors, as_real, demand
from ..precision import guarded
from .algebra import GUARD_DIGITS, Matrix, Vector, solve, transposed

_as_load_or_open = partial(as_load, open_allowed=True)


@guarded()
def diode_impedance(
    frequency: Any,
    series_resistance: Any,
    lead_inductance: Any,
    junction_resistance: Any,
    junction_capacitance: Any,
) -> mpc:
    """R_s + jwL + 1/(1/R_j + jwC_j) in ohms."""
    omega = 2 * pi * as_real("frequency", frequency, 1, 1e15)
    r_s = as_real("series_resistance", series_resistance, 0)
    inductance = as_real("lead_inductance", lead_inductance, 0)
    r_j = as_real("junction_resistance", junction_resistance, 0)
    c_j = as_real("junction_capacitance", junction_capacitance, 0)
    return r_s + j * omega * inductance + (1 / (1 / r_j + j * omega * c_j) if r_j else 0)


@guarded(GUARD_DIGITS)
def mounted_load(load_impedance: Any, series_impedance: Any, shunt_impedance: Any) -> mpc:
    """1/(1/(Z_load + Z_series) + 1/Z_shunt) in ohms."""
    load = _as_load_or_open("load_impedance", load_impedance)
    branch = load + as_load("series_impedance", series_impedance)
    shunt = as_load("shunt_impedance", shunt_impedance)
    if branch == 0 or shunt == 0:
        return mpc(0)
    admittance = _admittance_of(branch) + 1 / shunt
    demand(admittance != 0, "shunt_impedance", "not resonate with a lossless load", shunt)
    return 1 / admittance


@guarded(GUARD_DIGITS)
def load_voltages(port_admittance: Any, load_impedance: Any, short_circuit_current: Any) -> Vector:
    """Eq. 2 in volts."""
    y_m = as_admittance(port_admittance)
    loads = as_array("load_impedance", load_impedance, (len(y_m),), _as_load_or_open)
    i_sc = as_phasors("short_circuit_current", short_circuit_current, len(y_m))
    return _voltages(y_m, loads, i_sc)


def responses(y_m: Matrix, b: Vector, states: Matrix) -> Matrix:
    """-b (Y_M + Y_load)^-1: the field that each state's loads add, per ampere of each i_sc."""
    return _responses(tuple(map(tuple, y_m)), tuple(b), tuple(map(tuple, states)), mp.prec)


# One network is asked about many sets of fields.
@lru_cache(maxsize=8)
def _responses(y_m: Any, b: Any, states: Any, precision: int) -> Matrix:
    return [_voltages(transposed(y_m), loads, b) for loads in states]


def as_admittance(port_admittance: Any) -> Matrix:
    """A square matrix of 1 to 64 ports."""
    y_m: Matrix = as_phasors("port_admittance", port_admittance, None, None)
    shape = (len(y_m), len(y_m[0]))
    demand(shape[0] == shape[1] <= 64, "port_admittance", "be square, with 1 to 64 ports", shape)
    return y_m


def as_states(load_impedance: Any, ports: int) -> Matrix:
    """One row of loads for each state."""
    states: Matrix = as_array("load_impedance", load_impedance, (None, ports), _as_load_or_open)
    return states


def _admittance_of(load: mpc) -> mpc:
    return mpc(0) if isinf(load) else 1 / load


def _voltages(y_m: Matrix, loads: Vector, i_sc: Vector) -> Vector:
    """v = -(Y_M + Y_load)^-1 i_sc. A shorted port has no voltage and drops out."""
    live = [m for m, load in enumerate(loads) if load != 0]
    system = [[y_m[m][n] for n in live] for m in live]
    for index, m in enumerate(live):
        system[index][index] += _admittance_of(loads[m])
    floor = 1e-14 * min((abs(y_m[m][m]) for m in live), default=0)
    try:
        found = dict(zip(live, solve(system, [-i_sc[m] for m in live], floor), strict=True))
    except ZeroDivisionError:
        raise DomainError(
            "load_impedance must leave the port voltages determined; got a singular Y_M + Y_load"
        ) from None
    return [found.get(m, mpc(0)) for m in range(len(loads))]
