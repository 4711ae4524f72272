"""The rules that join several arguments of an operation, and the drawing that keeps them."""

import math
from typing import Any

import numpy as np

from ...declare.draw import Draw
from ...declare.operation import Rule
from ...declare.parameters import Arguments
from ..free_space import wavenumber
from .closed_forms import unit_vector

# A thick wire has no series resonance, so loop.resonance offers it up to this a/b only.
_THICKEST_FOR_SERIES = 0.02
# A wire radius that was computed from that a/b may exceed it by this much through rounding.
_ROUNDING = 1e-9


def _has_resonance(arguments: Arguments) -> bool:
    thickest = _THICKEST_FOR_SERIES * (1 + _ROUNDING) * arguments["loop_radius"]
    return bool(arguments["kind"] == "parallel" or arguments["wire_radius"] <= thickest)


def _loads_are_finite(arguments: Arguments) -> bool:
    return bool(np.abs(arguments["loads"]).max() <= 1e9)


def _samples_resolve_every_mode(arguments: Arguments) -> bool:
    return bool(len(arguments["tangential_field"]) > 2 * arguments["max_mode"])


def _source_is_in_range(arguments: Arguments) -> bool:
    distance = math.hypot(*arguments["position"])
    return bool(1.5 <= distance / arguments["loop_radius"] <= 1000)


def _h_has_transverse_part(arguments: Arguments) -> bool:
    return bool(np.cross(arguments["direction"], arguments["h"]).any())


def _both_outputs_respond(arguments: Arguments) -> bool:
    """Whether the sum output responds to equal inputs, and the difference to opposite ones."""
    (t00, t01), (t10, t11) = arguments["transmission"]
    return bool(t00 + t01 != 0 and t10 - t11 != 0)


RESONANCE_EXISTS = Rule(f'a_over_b at most {_THICKEST_FOR_SERIES} for "series"', _has_resonance)
LOAD_IS_NO_SHORT = Rule("|load| at least 1e-9", lambda arguments: abs(arguments["load"]) >= 1e-9)
FINITE_LOADS = Rule("loads of at most 1e9 ohm", _loads_are_finite)
ENOUGH_SAMPLES = Rule("M above 2 max_mode", _samples_resolve_every_mode)
SOURCE_IN_RANGE = Rule("a position 1.5 to 1000 loop radii from the centre", _source_is_in_range)
TRANSVERSE_H = Rule("an h with a part across direction", _h_has_transverse_part)
BOTH_OUTPUTS_RESPOND = Rule("T00 + T01 and T10 - T11 other than zero", _both_outputs_respond)


def ask_for_existing_resonance(draw: Draw, arguments: Arguments) -> Arguments:
    """Ask for the parallel resonance where the drawn wire is too thick to have a series one."""
    return arguments if _has_resonance(arguments) else {**arguments, "kind": "parallel"}


def any_direction(draw: Draw) -> Any:
    """A unit vector [3] at random polar angles."""
    return unit_vector(theta=draw.uniform(0, math.pi), phi=draw.uniform(0, 2 * math.pi))


def place_source(draw: Draw, arguments: Arguments) -> Arguments:
    """Put a drawn dipole source in range, and let its two moments radiate about equally."""
    towards_source = any_direction(draw)
    distance_in_radii = draw.log_uniform(1.6, 990)
    position = towards_source * distance_in_radii * arguments["loop_radius"]
    # A magnetic moment m radiates as strongly as an electric moment k m.
    electric_size = np.abs(arguments["electric_moment"]).max() or 1
    magnetic_size = electric_size / wavenumber(arguments["frequency"])
    # Short decimals hide the last-bit differences between maths libraries.
    return arguments | {
        "position": [float(f"{coordinate:.6g}") for coordinate in position],
        "magnetic_moment": draw.phasors((3,), float(f"{magnetic_size:.2g}")),
    }
