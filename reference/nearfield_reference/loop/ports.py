"""The loop as a two-port: its gaps at phi = 0 and pi."""

from dataclasses import dataclass
from typing import Any

from mpmath import fdot, fsum, mpc, mpf, pi

from ..domain import as_array, as_load, between
from .arguments import electrical_size, mode_range, radii
from .modes import y_n
from .reception import wave_coefficient

# The gap basis adds admittances that differ by 1/kb^2, up to 1e12, and later takes them apart.
GUARD_DIGITS = 20

# For the loops normal to x, y and z: the axis through the first gap, that across, and the normal.
LOOP_AXES = ((1, 2, 0), (2, 0, 1), (0, 1, 2))


@dataclass(frozen=True)
class Loop:
    """A loop of radius b with the admittances Y_0 to Y_max_mode."""

    b: mpf
    kb: mpf
    admittances: list[mpc]

    def port_admittance(self) -> tuple[mpc, mpc]:
        """The current at the same gap and at the other, per volt at one (Kanda, eqs. 40 and 41)."""
        return fsum(self.admittances), fsum((-1) ** n * y for n, y in enumerate(self.admittances))

    def short_circuit(self, f: list[mpc]) -> list[mpc]:
        """[I(0), I(pi)] with both gaps shorted, where `f` holds (f_n + f_-n)/2 (eq. 39)."""
        opposite = [(-1) ** n * term for n, term in enumerate(f)]
        return [2 * pi * self.b * fdot(self.admittances, terms) for terms in (f, opposite)]

    def plane_wave(self, theta: mpf, phi: mpf, psi: mpf) -> list[mpc]:
        """`short_circuit` under a plane wave of 1 V/m."""
        wave = self.kb, theta, phi, psi
        modes = range(len(self.admittances))
        return self.short_circuit(
            [(wave_coefficient(n, *wave) + wave_coefficient(-n, *wave)) / 2 for n in modes]
        )

    def uniform_fields(self) -> tuple[list[mpc], list[mpc]]:
        """`short_circuit` under eta H_z = 1 V/m (Faraday's law), and under E_y = 1 V/m."""
        rest = [mpc(0)] * (len(self.admittances) - 2)
        return (
            self.short_circuit([-1j * self.kb / 2, mpc(0), *rest]),
            self.short_circuit([mpc(0), mpc(1) / 2, *rest]),
        )

    def loaded(self, shorted: list[mpc], loads: list[mpc]) -> list[mpc]:
        """[I(0), I(pi)] through two loads: eq. 38 at both gaps."""
        own, other = self.port_admittance()
        rows = [[1 + own * loads[0], other * loads[1]], [other * loads[0], 1 + own * loads[1]]]
        return solve_pair(rows, shorted)


def read_loop(
    frequency: Any, loop_radius: Any, wire_radius: Any, max_mode: Any, largest_kb: float = 10
) -> Loop:
    """Check a loop's arguments and find its modes."""
    b, a = radii(loop_radius, wire_radius)
    kb = electrical_size(frequency, b, largest_kb)
    return Loop(b, kb, [y_n(n, kb, a / b) for n in mode_range(max_mode)])


def read_loads(loads: Any, shape: tuple[int, ...] = (2,)) -> Any:
    """Passive loads of at most 1 gigaohm."""

    def read(name: str, value: Any) -> mpc:
        load = as_load(name, value)
        between(name, "be at most 1e9 ohm in size", abs(load), 0, 1e9)
        return load

    return as_array("loads", loads, shape, read)


def solve_pair(rows: list[list[mpc]], right: list[mpc]) -> list[mpc]:
    """Two equations in two unknowns, by Cramer's rule."""
    (a, b), (c, d) = rows
    determinant = a * d - b * c
    return [
        (right[0] * d - b * right[1]) / determinant,
        (a * right[1] - right[0] * c) / determinant,
    ]
