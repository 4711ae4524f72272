"""Constants of free space in SI units (CODATA 2022), at the working precision."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from mpmath import mpf, pi

_shifts: ContextVar[tuple[float, float]] = ContextVar("shifts", default=(0.0, 0.0))


def mu_0() -> mpf:
    """Permeability in H/m."""
    return mpf("1.25663706127e-6") * (1 + mpf(_shifts.get()[0]))


def light_speed() -> mpf:
    """Speed of light in m/s."""
    return 299_792_458 * (1 + mpf(_shifts.get()[1]))


def epsilon_0() -> mpf:
    """Permittivity in F/m."""
    return 1 / (mu_0() * light_speed() ** 2)


def eta_0() -> mpf:
    """Wave impedance in ohms."""
    return mu_0() * light_speed()


def wavenumber(frequency: mpf) -> mpf:
    """k in rad/m at a frequency in hertz."""
    return 2 * pi * frequency / light_speed()


@contextmanager
def shifted(*, permeability: float = 0.0, speed: float = 0.0) -> Iterator[None]:
    """Shift mu0 and c by these shares, to learn how much a result depends on their last digits."""
    token = _shifts.set((permeability, speed))
    try:
        yield
    finally:
        _shifts.reset(token)
