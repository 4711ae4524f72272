"""Planted faults in E and S from a scan: each is a mistake that a hurried implementer makes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import scan

from nearfield_conformance.declare import Operation, fault

from ...free_space import ETA
from ..exact import Array, wavenumber
from ..operations import CELL_FIELD, GRID_FIELD, GRID_POYNTING, POYNTING, YEE_FIELD, YEE_POYNTING


def misread(operation: Operation, mistake: str, **wrong: Callable[[dict[str, Any]], Any]) -> None:
    """Plant the library's own function, with some arguments replaced by wrong ones."""

    @fault(operation, mistake)
    def replacement(**case: Any) -> Any:
        changed = {name: value(case) for name, value in wrong.items()}
        return getattr(scan, operation.function)(**case | changed)


def spoiled(operation: Operation, mistake: str, wrong: Callable[[Any], Any]) -> None:
    """Plant the library's own function, with its answer changed."""
    fault(operation, mistake)(lambda **case: wrong(getattr(scan, operation.function)(**case)))


def _single(values: Any) -> Array:
    return np.asarray(values, np.complex64)


spoiled(CELL_FIELD, "eqs. 3 to 5 as printed", np.negative)
spoiled(CELL_FIELD, "eps0 = 8.854187e-12", lambda e: e * 8.8541878188 / 8.854187)
spoiled(CELL_FIELD, "differences over twice the spacing", lambda e: e / 2)
spoiled(
    CELL_FIELD, "components 80 dB down set to zero", lambda e: e * (abs(e) > 1e-4 * abs(e).max())
)
misread(CELL_FIELD, "a cubic cell assumed", spacing=lambda a: [a["spacing"][0]] * 3)
misread(CELL_FIELD, "dy taken for dx", spacing=lambda a: np.asarray(a["spacing"])[[1, 1, 2]])
misread(CELL_FIELD, "spacing kept above 10 um", spacing=lambda a: np.maximum(a["spacing"], 1e-5))
misread(CELL_FIELD, "samples in single precision", h_plus=lambda a: _single(a["h_plus"]))
misread(
    CELL_FIELD,
    "axis and component swapped",
    h_plus=lambda a: np.transpose(a["h_plus"]),
    h_minus=lambda a: np.transpose(a["h_minus"]),
)

spoiled(POYNTING, "the half left out", lambda s: 2 * s)
spoiled(POYNTING, "E conjugated instead of H", np.conj)
spoiled(POYNTING, "only the real part returned", np.real)
spoiled(POYNTING, "the middle cofactor's sign", lambda s: s * [1, -1, 1])
spoiled(
    POYNTING, "inward flow along z taken for outward", lambda s: s * [1, 1, np.sign(s[2].real) or 1]
)
spoiled(POYNTING, "rounded to 1e-20 W/m^2", lambda s: np.round(s, 20))
misread(POYNTING, "the conjugate left out", h=lambda a: np.conj(a["h"]))

misread(GRID_FIELD, "dx and dy swapped", spacing=lambda a: np.asarray(a["spacing"])[[1, 0, 2]])
misread(GRID_POYNTING, "samples in single precision", h=lambda a: _single(a["h"]))
spoiled(
    GRID_FIELD,
    "the middle layer's answer used for all",
    lambda e: 0 * e + e[:, :, [e.shape[2] // 2]],
)
spoiled(YEE_FIELD, "eqs. 3 to 5 as printed", np.negative)
spoiled(
    YEE_POYNTING,
    "rows after the first strip of 64 left empty",
    lambda s: s * (np.arange(len(s)) < 64)[:, None, None, None],
)


@fault(GRID_FIELD, "order 4 computed to second order")
def order_ignored(order: int, **case: Any) -> Array:
    e = scan.grid_field(**case, order=2)
    return e if order == 2 else e[1:-1, 1:-1, 1:-1]


@fault(GRID_POYNTING, "H taken from the bottom layer")
def wrong_layer(h: Array, order: int, **case: Any) -> Array:
    margin = order // 2
    beside = np.asarray(h)[margin:-margin, margin:-margin, :-order]
    return scan.poynting(scan.grid_field(**case, h=h, order=order), beside)


@fault(YEE_FIELD, "E_z from the lower layer alone")
def e_z_not_averaged(**case: Any) -> Array:
    lower = {name: np.roll(case[name], 1, axis=2) for name in ("h_x", "h_y")}
    for values in lower.values():
        values[..., 0] = values[..., 1]
    e = scan.yee_field(**case)
    e[..., 2] = scan.yee_field(**case | lower)[..., 2]
    return e


def _centred(case: dict[str, Any], far_edges: float) -> Array:
    """H at the cells' centres, as a weighted mean of their near and far edges."""
    parts = []
    for own, name in enumerate(("h_x", "h_y", "h_z")):
        h = np.asarray(case[name])
        for axis in {0, 1, 2} - {own}:
            h = (1 - far_edges) * np.delete(h, -1, axis) + far_edges * np.delete(h, 0, axis)
        parts.append(h if case["order"] == 2 else h[1:-1, 1:-1, 1:-1])
    return np.stack(parts, axis=-1)


@fault(YEE_POYNTING, "H half a cell away from E, as in eqs. 7 to 9")
def not_averaged(**case: Any) -> Array:
    return scan.poynting(scan.yee_field(**case), _centred(case, 0))


@fault(YEE_POYNTING, "H averaged to second order at order 4")
def averaged_coarsely(**case: Any) -> Array:
    return scan.poynting(scan.yee_field(**case), _centred(case, 0.5))


@fault(CELL_FIELD, "the derivative along z dropped below 1 MHz")
def flat_at_low_frequency(**case: Any) -> Array:
    e = scan.cell_field(**case)
    if case["frequency"] < 1e6:
        slope = np.subtract(case["h_plus"], case["h_minus"])[2] / case["spacing"][2]
        e -= ETA * np.cross([0, 0, 1], slope) / (1j * wavenumber(case["frequency"]))
    return e
