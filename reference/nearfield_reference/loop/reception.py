"""The doubly loaded loop in a plane wave of 1 V/m.

The wave arrives from the direction r = (theta, phi), with
E = (cos psi phi_hat + sin psi theta_hat) exp(+jk r.x). Currents count along +phi.
"""

from collections.abc import Callable
from functools import lru_cache

from mpmath import besselj, cos, expj, fdot, findroot, fsum, log10, mp, mpc, mpf, pi, sin

from ..constants import eta_0
from ..domain import as_choice, as_load, as_real, demand
from ..precision import guarded
from .arguments import electrical_size, mode_and_size, mode_range, radii
from .modes import y_n


@guarded()
def wave_coefficient(n: int, kb: mpf, theta: mpf, phi: mpf, psi: mpf) -> mpc:
    """f_n (Kanda, eqs. 11 to 13; eq. 14 as printed is f_-n)."""
    n, kb = mode_and_size(n, kb)
    return _wave(kb, theta, phi, psi)(n)


@guarded()
def load_currents(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    load: mpc,
    theta: mpf,
    phi: mpf,
    psi: mpf,
    max_mode: int,
) -> list[mpc]:
    """[I(0), I(pi)] in amperes (Kanda, eqs. 42 and 43, with modes up to max_mode)."""
    b, a = radii(loop_radius, wire_radius)
    kb, load, modes = electrical_size(frequency, b), as_load("load", load), mode_range(max_mode)
    f = _wave(kb, theta, phi, psi)

    def half_current(modes: range) -> mpc:  # eqs. 44 and 45
        y = [y_n(n, kb, a / b) for n in modes]
        return pi * b * fdot(y, [f(n) + f(-n) for n in modes]) / (1 + 2 * load * fsum(y))

    half_sum, half_difference = half_current(modes[::2]), half_current(modes[1::2])
    return [half_sum + half_difference, half_sum - half_difference]


@guarded()
def current(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    load: mpc,
    theta: mpf,
    phi: mpf,
    psi: mpf,
    max_mode: int,
    azimuth: mpf,
) -> mpc:
    """The current in amperes at `azimuth` (Kanda, eqs. 38 to 41, with modes up to max_mode)."""
    load = as_load("load", load)
    # At a large load the three terms cancel to a share 1/load of their size.
    with mp.extradps(10 * int(log10(1 + abs(load)) / 10)):
        at_0, at_pi = load_currents.__wrapped__(  # type: ignore[attr-defined]
            frequency, loop_radius, wire_radius, load, theta, phi, psi, max_mode
        )
        b, a = radii(loop_radius, wire_radius)
        kb, modes = electrical_size(frequency, b), mode_range(max_mode)
        x = as_real("azimuth", azimuth)
        f = _wave(kb, theta, phi, psi)
        y = [y_n(n, kb, a / b) for n in modes]
        u = fdot(y, [f(n) * expj(-n * x) + f(-n) * expj(n * x) for n in modes]) / 2
        v = fdot(y, [cos(n * x) for n in modes])
        w = fdot(y, [cos(n * (x - pi)) for n in modes])
        return 2 * pi * b * u - at_0 * load * v - at_pi * load * w


@guarded()
def critical_load(frequency: mpf, loop_radius: mpf, wire_radius: mpf, criterion: str) -> mpf:
    """The resistance in ohms at which eqs. 44 and 45 are equal in size (Kanda, section III)."""
    as_choice("criterion", criterion, "real", "magnitude")
    b, a = radii(loop_radius, wire_radius)
    kb = electrical_size(frequency, b, most=0.34)
    f = _wave(kb, pi / 2, 0, 0)
    modes = [(f(n), y_n(n, kb, a / b)) for n in (0, 1)]

    def excess(resistance: mpf) -> mpf:
        currents = (f_n * y / (1 + 2 * y * resistance) for f_n, y in modes)
        magnetic, electric = (abs(i.real if criterion == "real" else i) for i in currents)
        return electric / magnetic - 1

    return findroot(excess, (eta_0() / 10, 4 * eta_0()), solver="anderson", maxsteps=200)


@guarded()
def approximate_currents(
    frequency: mpf, loop_radius: mpf, wire_radius: mpf, load: mpc
) -> list[mpc]:
    """The half sum and half difference in amperes by Kanda's eqs. 50 and 51."""
    b, a = radii(loop_radius, wire_radius)
    kb, load = electrical_size(frequency, b), as_load("load", load)
    demand(abs(load) >= 0.99999999e-9, "load", "be at least 1e-9 ohm in size", load)
    return [1j * pi * b * kb / (2 * load), pi * b * y_n(1, kb, a / b)]


def _wave(kb: mpf, theta: mpf, phi: mpf, psi: mpf) -> Callable[[int], mpc]:
    """f_n as a function of n."""
    theta, phi, psi = as_real("theta", theta), as_real("phi", phi), as_real("psi", psi)
    z, along, across = kb * sin(theta), cos(psi), sin(psi) * cos(theta)

    def f(n: int) -> mpc:
        below, above = _bessel(n - 1, z, mp.prec), _bessel(n + 1, z, mp.prec)
        # J_n'(z) and n J_n(z)/z, in forms that hold at z = 0 too (DLMF 10.6.1).
        derivative, quotient = (below - above) / 2, (below + above) / 2
        j_power = (1, 1j, -1, -1j)[(n - 1) % 4]
        return expj(n * phi) * j_power * mpc(along * derivative, -across * quotient)

    return f


@lru_cache(maxsize=4096)
def _bessel(n: int, z: mpf, precision: int) -> mpf:
    return besselj(n, z) if n >= 0 else (-1) ** -n * _bessel(-n, z, precision)
