"""The loop driven at one gap of finite width, across which the field is uniform."""

from mpmath import cos, fdot, findroot, mpc, mpf, pi, sinc

from ..constants import eta_0, light_speed
from ..domain import as_choice, as_real, between
from ..precision import guarded
from .arguments import electrical_size, mode_range, radii
from .modes import y_n


@guarded()
def gap_admittance(
    frequency: mpf, loop_radius: mpf, wire_radius: mpf, gap_width: mpf, max_mode: int
) -> mpc:
    """The mean current in the gap over its voltage, in siemens (Kanda, eq. 16, for any width)."""
    b, a = radii(loop_radius, wire_radius)
    kb = electrical_size(frequency, b)
    spectrum = _spectrum(gap_width, b, mode_range(max_mode, 2000))
    return fdot((y_n(n, kb, a / b), s**2) for n, s in enumerate(spectrum))


@guarded()
def driven_current(
    frequency: mpf, loop_radius: mpf, wire_radius: mpf, gap_width: mpf, max_mode: int, azimuth: mpf
) -> mpc:
    """The current in amperes at `azimuth` for 1 V across the gap (Kanda, eqs. 9 and 15)."""
    b, a = radii(loop_radius, wire_radius)
    kb = electrical_size(frequency, b)
    spectrum = _spectrum(gap_width, b, mode_range(max_mode, 2000))
    azimuth = as_real("azimuth", azimuth)
    return fdot((y_n(n, kb, a / b), s * cos(n * azimuth)) for n, s in enumerate(spectrum))


@guarded(10)
def resonance(loop_radius: mpf, wire_radius: mpf, gap_width: mpf, max_mode: int, kind: str) -> mpf:
    """The first ("parallel") or second ("series") zero of the gap's susceptance, in hertz."""
    as_choice("kind", kind, "parallel", "series")
    b, a = radii(loop_radius, wire_radius)
    if kind == "series":
        rule = "keep wire_radius/loop_radius at most 0.02 for a series resonance"
        between("wire_radius", rule, a / b, 0, 0.02)
    spectrum = _spectrum(gap_width, b, mode_range(max_mode))

    def reactive_share(kb: mpf) -> mpf:
        y = fdot((y_n(n, kb, a / b), s**2) for n, s in enumerate(spectrum)) * eta_0()
        # Of susceptance and reactance, the one without a peak nearby is nearly a straight line.
        return y.imag if kind == "parallel" else (1 / y).imag

    bracket = (0.2, 0.8) if kind == "parallel" else (1.0, 1.25)
    kb = findroot(reactive_share, bracket, solver="anderson", maxsteps=100)
    return kb * light_speed() / (2 * pi * b)


def _spectrum(gap_width: mpf, b: mpf, modes: range) -> list[mpf]:
    """The Fourier coefficients of the gap's field, as shares of an ideal gap's."""
    angle = as_real("gap_width", gap_width) / b
    between("gap_width", "keep gap_width/loop_radius from 0 to 1", angle, 0, 1)
    return [sinc(n * angle / 2) for n in modes]
