"""Draw a plot with matplotlib. Curves differ by dash and marker as well as by colour."""

import io
import warnings
from itertools import cycle
from typing import Any

from .plots import Plot

# Okabe and Ito's palette, which stays distinct under the common colour-vision deficiencies.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9")
_DASHES = (
    "-",
    (0, (6, 1.5, 1, 1.5)),
    (0, (1, 1)),
    (0, (9, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
    (0, (1, 3)),
)
_SHORT_DASHES = ((0, (3, 2)), (0, (2, 4)), (0, (4, 4, 1, 4)))
# One solid tint, then hatching on a clear ground. In SVG a translucent ground fades its hatching.
_FILLS = (
    {"facecolor": "#bcd3e4"},
    *({"facecolor": "none", "edgecolor": "#666666", "hatch": h} for h in ("////", "...", "xxx")),
)
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "svg.fonttype": "none",
    "svg.hashsalt": "nearfield",  # the same plot gives the same bytes
    "text.parse_math": False,  # a user's "$" stays a dollar sign
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "hatch.linewidth": 0.6,
}
_LEGEND_ROW = 0.21  # inches


def draw(plot: Plot, file_format: str = "svg") -> bytes:
    """The plot, without its title and caption, as an SVG or PNG file."""
    import matplotlib
    from matplotlib.figure import Figure

    labels = [item.label for item in plot.series] + [item.label for item in plot.bands]
    columns = 1 if max(map(len, labels), default=0) > 34 else 2
    legend_height = _LEGEND_ROW * -(-len(labels) // columns) + 0.12
    height = 3.2 + legend_height
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc must not change a report
        matplotlib.rcParams.update(_STYLE)
        warnings.simplefilter("ignore", UserWarning)  # glyphs that only the viewer's fonts have
        figure = Figure(figsize=(6.2, height))
        # Fixed margins: a computed layout would draw every plot twice.
        axes = figure.add_axes((0.14, 0.52 / height, 0.82, 2.62 / height))
        _fill(figure, axes, plot)
        if labels:
            handles = [*axes.lines, *axes.collections[len(axes.collections) - len(plot.bands) :]]
            figure.legend(handles, labels, loc="upper center", ncols=columns, frameon=False)
        output = io.BytesIO()
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure.savefig(
            output, format=file_format, dpi=130, metadata=metadata if file_format == "svg" else None
        )
    return output.getvalue()


def _fill(figure: Any, axes: Any, plot: Plot) -> None:
    import numpy as np

    if plot.map:
        values = np.array(plot.map.values, dtype=float)
        mesh = axes.pcolormesh(plot.map.x, plot.map.y, values, shading="nearest", rasterized=True)
        figure.colorbar(mesh, ax=axes, label=plot.map.label)
    else:
        axes.grid(color="#dddddd", linewidth=0.6)
    for band, fill in zip(plot.bands, cycle(_FILLS)):
        axes.fill_between(band.x, band.low, band.high, linewidth=0, **fill)
    dashes, short_dashes, markers = cycle(_DASHES), cycle(_SHORT_DASHES), cycle("os^Dvx")
    for series, colour in zip(plot.series, cycle(_COLOURS)):
        look: dict[str, Any]
        if series.style == "points":
            look = {"linestyle": "", "marker": next(markers), "markersize": 4, "fillstyle": "none"}
        else:
            look = {"linestyle": next(short_dashes if series.style == "dashed" else dashes)}
        axes.plot(series.x, np.array(series.y, dtype=float), color=colour, linewidth=1.5, **look)
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
    if plot.log_x:
        axes.set_xscale("log")
        _label_plainly(axes.xaxis)
    if plot.log_y:
        axes.set_yscale("log")
        _label_plainly(axes.yaxis)


def _label_plainly(axis: Any) -> None:
    """Number a logarithmic axis without maths markup, and without its slow minor ticks."""
    from matplotlib import ticker

    low, high = sorted(axis.get_view_interval())
    if high < 3 * low:
        axis.set_major_locator(ticker.MaxNLocator(6))
    elif high < 100 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_locator(ticker.NullLocator())
