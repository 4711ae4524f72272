"""The paper's figures 5 to 7 in simulation, and two plots that go beyond them."""

import numpy as np
from nearfield_reports.plots import Plot, Series

from ...declare.comparison import norm
from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from ..free_space import wavenumber
from . import closed_forms, experiments
from .cases import CELL_SHAPE, PAPER_FIELD, PAPER_LINE, PAPER_SPACING, across_the_line, on_cell
from .closed_forms import Array
from .experiments import e_on_cells, error_on_cell
from .operations import (
    CELL_FIELD,
    ERROR_BUDGET,
    GRID_POYNTING,
    POYNTING,
    PROBE_READINGS,
    YEE_POYNTING,
)

_POINTS = across_the_line(0.03, 61)
_X_LABEL = "x, across the line (mm)"
_PROBES = f"Simulated, 12.55 mm above ground at 3 GHz: {experiments.ASSUMED}."


def _level(
    label: str, values: Array, true: Array, decibels: int, *, dashed: bool = False
) -> Series:
    """A curve in dB relative to the peak of `true`, with a floor at -40 dB."""
    share = np.abs(values) / np.abs(true).max()
    shown = np.maximum(share, 10 ** (-40 / decibels))
    return curve(
        label, 1e3 * _POINTS[:, 0], decibels * np.log10(shown), "dashed" if dashed else "line"
    )


def _components(symbol: str, got: Array, true: Array, decibels: int) -> list[Series]:
    names = [f"{symbol}_{axis}" for axis in "xyz"]
    return [_level(name, got[:, i], true, decibels) for i, name in enumerate(names)] + [
        _level(f"{name}, exact", true[:, i], true, decibels, dashed=True)
        for i, name in enumerate(names)
        if norm(true[:, i]) > 1e-9 * norm(true)
    ]


@figure(PROBE_READINGS)
def magnetic_field(subject: Subject) -> Plot:
    got = experiments.readings_over_line(subject, experiments.probe_head(0), _POINTS)
    return Plot(
        "H over the line, simulated (after Hirayama, fig. 5)",
        _X_LABEL,
        "Level relative to the peak (dB)",
        _components("H", got, PAPER_FIELD.h(_POINTS), 20),
        caption=f"{_PROBES} The exact H_y is zero.",
    )


@figure(CELL_FIELD)
def electric_field(subject: Subject) -> Plot:
    got = e_on_cells(subject, **on_cell(PAPER_FIELD, _POINTS, PAPER_SPACING))
    return Plot(
        "E from perfect samples of H, simulated (after Hirayama, fig. 6)",
        _X_LABEL,
        "Level relative to the peak (dB)",
        _components("E", got, PAPER_FIELD.e(_POINTS), 20),
        caption="The exact E_y is zero. What shows of it is the error of the 3 mm cell alone.",
    )


@figure(POYNTING, CELL_FIELD)
def poynting_vector(subject: Subject) -> Plot:
    read = experiments.as_read(PAPER_FIELD, **experiments.probe_head(0))
    e = e_on_cells(subject, **on_cell(read, _POINTS, PAPER_SPACING))
    got = [
        subject(POYNTING, e=at, h=h) if np.isfinite(at).all() else at
        for at, h in zip(e, read.h(_POINTS), strict=True)
    ]
    return Plot(
        "S over the line, simulated (after Hirayama, fig. 7)",
        _X_LABEL,
        "Level relative to the peak (dB)",
        _components("S", np.array(got), PAPER_FIELD.s(_POINTS), 10),
        caption=f"{_PROBES} The exact S_x and S_z are zero.",
    )


@figure(ERROR_BUDGET)
def budget(subject: Subject) -> Plot:
    rows = subject(
        ERROR_BUDGET,
        **PAPER_LINE,
        **experiments.probe_head(0),
        spacing=PAPER_SPACING,
        points=_POINTS,
        noise=0.0,
    )
    causes = ("grid", "gain", "phase", "cross-axis response", "pickup of E", "position")
    minor = np.linalg.norm(rows[..., ::2], axis=-1)
    return Plot(
        "False S_x and S_z by cause, simulated",
        _X_LABEL,
        "Level relative to the peak of S_y (dB)",
        [
            _level(cause, minor[:, row], PAPER_FIELD.s(_POINTS), 10)
            for row, cause in enumerate(causes, 1)
        ],
        caption=_PROBES,
    )


@figure(YEE_POYNTING, GRID_POYNTING)
def convergence(subject: Subject) -> Plot:
    field = closed_forms.hertzian_dipole(wavenumber(3e9), np.array([1, 2j, -1.5]))
    centre, sides = np.array([0.008, -0.01, 0.006]), np.geomspace(2e-4, 3e-3, 5)
    series = [
        curve(
            f"{name}, order {order}",
            1e3 * sides,
            [error_on_cell(operation, subject, field, centre, side, order) for side in sides],
        )
        for name, operation in (("staggered", YEE_POYNTING), ("collocated", GRID_POYNTING))
        for order in (2, 4)
    ]

    def as_printed(side: float) -> float:
        # Even exact values, taken on the cell's near faces and edges as eqs. 7 to 9 take them.
        half = np.diag(side * CELL_SHAPE) / 2
        e, h = field.e(centre - half), field.h(centre - half.sum(axis=0) + half)
        return norm(closed_forms.poynting(e.diagonal(), h.diagonal()) - field.s(centre)) / norm(
            field.s(centre)
        )

    series.append(curve("eqs. 7 to 9 as printed", 1e3 * sides, map(as_printed, sides), "dashed"))
    return Plot(
        "Convergence of S",
        "Step along x (mm)",
        "Relative error of S",
        series,
        log_x=True,
        log_y=True,
        caption="14 mm from a current element at 3 GHz. The dashed line is the suite's own.",
    )
