"""The paper's test set-up (Kanda, section III): a TEM cell, two baluns and a hybrid."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import ETA_0
from .._domain import Complexes, Reals
from ._ports import ports_of, stacked


def tem_cell_field(
    power: ArrayLike, line_impedance: ArrayLike, septum_distance: ArrayLike
) -> Reals:
    """[E in V/m, H in A/m] in a matched TEM cell that carries a mean `power` in watts.

    These are peak values: sqrt(2) times the r.m.s. field sqrt(P Z)/d that a laboratory quotes.
    `septum_distance` is from the septum to the wall, in metres.
    """
    watts = _domain.real("power", power, 0, 1e6, "W")
    ohms = _line_impedance(line_impedance)
    metres = _domain.real("septum_distance", septum_distance, 1e-3, 10, "m")
    _domain.common_shape(power=watts.shape, line_impedance=ohms.shape, septum_distance=metres.shape)
    electric = np.sqrt(2 * watts * ohms) / metres
    return np.stack([electric, electric / ETA_0], axis=-1)


def balun_matrix(
    impedance_ratio: ArrayLike,
    series_impedance: ArrayLike,
    shunt_admittance: ArrayLike,
    line_impedance: ArrayLike,
) -> Complexes:
    """S-parameters [2][2] of a balun, gap side first, both ports referred to `line_impedance`.

    From the gap inwards it is `shunt_admittance` in siemens, `series_impedance` in ohms, and an
    ideal transformer. The paper's has an `impedance_ratio` of 4, so that 50 ohm appears as 200.
    """
    ratio = _domain.real("impedance_ratio", impedance_ratio, 0.01, 100)
    series = _domain.passive("series_impedance", series_impedance)
    shunt = _domain.passive("shunt_admittance", shunt_admittance)
    line = _line_impedance(line_impedance)
    _domain.common_shape(
        impedance_ratio=ratio.shape,
        series_impedance=series.shape,
        shunt_admittance=shunt.shape,
        line_impedance=line.shape,
    )
    turns = np.sqrt(ratio)
    a, b = turns, series / (turns * line)
    c, d = shunt * line * turns, (1 + shunt * series) / turns
    total = a + b + c + d
    return stacked(
        stacked((a + b - c - d) / total, 2 / total),
        stacked(2 / total, (b + d - a - c) / total),
        axis=-2,
    )


def hybrid_matrix(amplitude_imbalance: ArrayLike, phase_imbalance: ArrayLike) -> Complexes:
    """S-parameters [4][4] of a matched, lossless 0/180 degree hybrid.

    The ports are the inputs from phi = 0 and pi, then the sum and the difference. The second input
    reaches the sum `amplitude_imbalance` dB stronger than the first, and the difference that much
    weaker. It leads at both by `phase_imbalance` radians, so pi/2 makes a quadrature hybrid.
    """
    decibels = _domain.real("amplitude_imbalance", amplitude_imbalance, -20, 20, "dB")
    radians = _domain.real("phase_imbalance", phase_imbalance)
    shape = _domain.common_shape(amplitude_imbalance=decibels.shape, phase_imbalance=radians.shape)
    gain, lead = 10 ** (decibels / 20), np.exp(1j * radians)
    through = 1 / np.hypot(1, gain)
    matrix = np.zeros((*shape, 4, 4), dtype=np.complex128)
    matrix[..., 2, :2] = stacked(through, through * gain * lead)
    matrix[..., 3, :2] = stacked(through * gain, -through * lead)
    return matrix + matrix.swapaxes(-1, -2)


def hybrid_leakage(transmission: ArrayLike) -> Complexes:
    """[difference read as sum, sum read as difference], each over that output's wanted response.

    `transmission` [2][2] leads from the two inputs (columns) to the sum and difference outputs
    (rows): the block [2:, :2] of `hybrid_matrix`, or measured S-parameters.
    """
    paths = _domain.phasor("transmission", transmission, (2, 2))
    first, second = paths[..., 0], paths[..., 1] * np.array([1, -1])
    wanted = first + second
    rule = "pass the sum to its first row and the difference to its second"
    _domain.require(np.abs(wanted) > 1e-14 * np.abs(first), "transmission", rule, wanted)
    return np.asarray((first - second) / wanted)


def chain_voltages(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    short_circuit_currents: ArrayLike,
    baluns: ArrayLike,
    hybrid: ArrayLike,
    line_impedance: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """Peak volts [2] at matched detectors on the hybrid's sum and difference ports.

    `short_circuit_currents` [2] are the loop's load currents with both loads zero. `baluns`
    [2][2][2] and `hybrid` [4][4] are S-parameters, ideal or measured, in the port order of
    `balun_matrix` and `hybrid_matrix`. All reflections between loop, baluns and hybrid count.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode)
    shorted = _domain.phasor("short_circuit_currents", short_circuit_currents, (2,))
    pair = _domain.phasor("baluns", baluns, (2, 2, 2))
    combiner = _domain.phasor("hybrid", hybrid, (4, 4))
    line = _line_impedance(line_impedance)
    _domain.common_shape(
        frequency=ports.shape,
        short_circuit_currents=shorted.shape[:-1],
        baluns=pair.shape[:-3],
        hybrid=combiner.shape[:-2],
        line_impedance=line.shape,
    )
    one, echo = np.eye(2), combiner[..., :2, :2]
    (s11, s12), (s21, s22) = ([pair[..., i, j, None] * one for j in (0, 1)] for i in (0, 1))
    onward = _solve(one - s22 @ echo, s21)
    reflection = s11 + s12 @ echo @ onward
    # The gaps' equations are added and subtracted, since a small loop's Y_even dwarfs its Y_odd.
    split = np.array([[1, 1], [1, -1]])
    admittances = 2 * stacked(*ports.channel_admittances())[..., None]
    system = split @ (one - reflection) / line[..., None, None]
    system = system + admittances * (split @ (one + reflection))
    scale = np.abs(admittances) + 1 / line[..., None, None]
    incident = _solve(system / scale, split @ shorted[..., None] / scale)
    return (combiner[..., 2:, :2] @ onward @ incident)[..., 0]


def _line_impedance(value: ArrayLike) -> Reals:
    return _domain.real("line_impedance", value, 1, 1000, "ohm")


def _solve(matrix: Complexes, right: Complexes) -> Complexes:
    try:
        return np.asarray(np.linalg.solve(matrix, right), dtype=np.complex128)
    except np.linalg.LinAlgError:
        rule = "form a chain with the hybrid that cannot oscillate"
        raise _domain.DomainError("baluns", rule, "a singular network") from None
