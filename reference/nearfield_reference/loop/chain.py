"""The paper's test set-up (Kanda, section III): TEM cell, baluns, hybrid and diode detectors."""

from typing import Any

from mpmath import (
    atan,
    besseli,
    cos,
    exp,
    expj,
    findroot,
    hyp1f2,
    lambertw,
    log1p,
    lu_solve,
    mag,
    matrix,
    mp,
    mpc,
    mpf,
    sin,
    sqrt,
)

from ..constants import eta_0
from ..domain import DomainError, as_load, as_phasors, as_real, demand
from ..precision import guarded
from .ports import GUARD_DIGITS, read_loop


@guarded()
def tem_cell_field(power: mpf, line_impedance: mpf, septum_distance: mpf) -> list[mpf]:
    """Peak [E in V/m, H in A/m] between the septum and the wall of a matched TEM cell."""
    impedance = as_real("line_impedance", line_impedance, 1, 1000)
    current = sqrt(2 * as_real("power", power, 0, 1e6) / impedance)
    e = current * impedance / as_real("septum_distance", septum_distance, 1e-3, 10)
    return [e, e / eta_0()]


@guarded()
def balun_matrix(
    impedance_ratio: mpf, series_impedance: mpc, shunt_admittance: mpc, line_impedance: mpf
) -> list[list[mpc]]:
    """S-parameters of a shunt admittance, a series impedance and an ideal transformer in turn."""
    ratio = as_real("impedance_ratio", impedance_ratio, 0.01, 100)
    series = as_load("series_impedance", series_impedance)
    shunt = as_load("shunt_admittance", shunt_admittance)
    line = as_real("line_impedance", line_impedance, 1, 1000)
    branch = series + ratio * line
    from_gap = 1 / (shunt + 1 / branch)
    from_line = (series + 1 / (shunt + 1 / line)) / ratio
    s11, s22 = ((seen - line) / (seen + line) for seen in (from_gap, from_line))
    s21 = 2 * from_gap / (from_gap + line) * sqrt(ratio) * line / branch
    return [[s11, s21], [s21, s22]]


@guarded()
def hybrid_matrix(amplitude_imbalance: mpf, phase_imbalance: mpf) -> list[list[mpc]]:
    """S-parameters of a matched, lossless hybrid: two inputs, then the sum and the difference."""
    split = atan(10 ** (as_real("amplitude_imbalance", amplitude_imbalance, -20, 20) / 20))
    lead = expj(as_real("phase_imbalance", phase_imbalance))
    c, s, zero = mpc(cos(split)), mpc(sin(split)), mpc(0)
    return [
        [zero, zero, c, s],
        [zero, zero, s * lead, -c * lead],
        [c, s * lead, zero, zero],
        [s, -c * lead, zero, zero],
    ]


@guarded()
def hybrid_leakage(transmission: Any) -> list[mpc]:
    """Each output's response to the unwanted pair of inputs over that to the wanted pair."""
    (a, b), (c, d) = as_phasors("transmission", transmission, 2, 2)
    rule = "pass the sum to its first row and the difference to its second"
    passes = abs(a + b) > 1e-14 * abs(a) and abs(c - d) > 1e-14 * abs(c)
    demand(passes, "transmission", rule, transmission)
    return [(a - b) / (a + b), (c + d) / (c - d)]


@guarded(GUARD_DIGITS)
def chain_voltages(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    short_circuit_currents: Any,
    baluns: Any,
    hybrid: Any,
    line_impedance: mpf,
    max_mode: int,
) -> list[mpc]:
    """Volts at matched detectors on the sum and difference ports, all ports solved at once."""
    own, other = read_loop(frequency, loop_radius, wire_radius, max_mode).port_admittance()
    shorted = as_phasors("short_circuit_currents", short_circuit_currents, 2)
    baluns = as_phasors("baluns", baluns, 2, 2, 2)
    hybrid = as_phasors("hybrid", hybrid, 4, 4)
    line = as_real("line_impedance", line_impedance, 1, 1000)

    # The unknowns are the gap voltages (0, 1), the gap currents times the line impedance (2, 3),
    # and the voltage waves into the hybrid (4, 5). A gap sends (V + Z I)/2 and gets (V - Z I)/2.
    system, right = matrix(6, 6), matrix(6, 1)
    for gap, ((s11, s12), (s21, s22)) in enumerate(baluns):
        system[gap, gap], system[gap, 1 - gap] = own * line, other * line
        system[gap, 2 + gap], right[gap] = 1, shorted[gap] * line
        system[2 + gap, gap], system[2 + gap, 2 + gap] = (s11 - 1) / 2, (s11 + 1) / 2
        system[4 + gap, gap] = system[4 + gap, 2 + gap] = s21 / 2
        for port in (0, 1):
            system[2 + gap, 4 + port] = s12 * hybrid[gap][port]
            system[4 + gap, 4 + port] = s22 * hybrid[gap][port] - (port == gap)
    try:
        waves = lu_solve(system, right)
    except (ZeroDivisionError, TypeError):  # mpmath raises the second for a column of zeros
        rule = "form a chain with the hybrid that cannot oscillate"
        raise DomainError(f"baluns must {rule}; got a singular network") from None
    return [row[0] * waves[4] + row[1] * waves[5] for row in hybrid[2:]]


@guarded()
def diode_voltage(amplitude: mpf, slope_voltage: mpf, resistance_ratio: mpf) -> mpf:
    """DC volts V that solve (1 + ratio V/slope) exp(V/slope) = I0(amplitude/slope)."""
    slope, ratio = _detector(slope_voltage, resistance_ratio)
    x = as_real("amplitude", amplitude, 0, 10) / slope
    if x == 0 or ratio == 0:
        return slope * _log_i0(x)
    # Lambert's function comes close to 1/ratio when the signal or the ratio is small.
    with mp.extraprec(2 * max(0, -mag(x)) + 2 * max(0, -mag(ratio))):
        return slope * (lambertw(besseli(0, x) * exp(1 / ratio) / ratio).real - 1 / ratio)


@guarded()
def diode_amplitude(voltage: mpf, slope_voltage: mpf, resistance_ratio: mpf) -> mpf:
    """The peak amplitude in volts for which `diode_voltage` is `voltage`."""
    slope, ratio = _detector(slope_voltage, resistance_ratio)
    u = as_real("voltage", voltage, 0, 10) / slope
    if u == 0:
        return mpf(0)
    target = u + log1p(ratio * u)
    guess = sqrt(target * (target + 4))  # right in the square law and in the linear limit
    share = findroot(lambda t: _log_i0(t * guess) / target - 1, (1, mpf("1.01")))
    return slope * share * guess


def _detector(slope_voltage: mpf, resistance_ratio: mpf) -> tuple[mpf, mpf]:
    return (
        as_real("slope_voltage", slope_voltage, 0.02, 0.1),
        as_real("resistance_ratio", resistance_ratio, 0, 100),
    )


def _log_i0(x: mpf) -> mpf:
    """ln I0(x), through the series of I0(x) - 1 where I0 is near 1."""
    return log1p(x**2 / 4 * hyp1f2(1, 2, 2, x**2 / 4) if x < 1 else besseli(0, x) - 1)
