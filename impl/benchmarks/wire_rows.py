"""The loop's admittance and the straight wire, beside the general wire codes."""

import math
import re
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from nearfield import loop, scatterer
from nearfield_reference import loop as exact_loop
from nearfield_reference import scatterer as exact_scatterer
from numpy.typing import NDArray
from processes import run
from results import Comparison, Result, Row, figure, scientific
from timing import Contender, allocated, race, sample, worst_error

Complexes = NDArray[np.complex128]

_LIGHT_SPEED = 299_792_458.0
# nec2c takes c as 299.8 m/us, so this is its frequency in MHz for a wavelength of 1 m.
_NEC_MEGAHERTZ = 299.8
# Kanda's loop, from kb = 0.017, where NEC-2 still holds, to 1.7.
_LOOP_RADIUS, _WIRE_RADIUS, _MODES, _SEGMENTS = 0.16, 0.002, 20, 36
_BAND = (5e6, 500e6)
# The wire's ports, in segments from the driven one at its centre.
_PORTS = np.array([0, 50, 100, 150])


def loop_admittance(scale: float) -> Result:
    """One sweep, which nec2c also does in one run."""
    frequency = np.linspace(*_BAND, max(2, round(1000 * scale)))

    def library(stretch: float) -> Complexes:
        return loop.admittance(frequency, _LOOP_RADIUS * stretch, _WIRE_RADIUS, _MODES)

    # Both cards make the same polygon. GR also tells NEC-2 of its symmetry.
    peers: dict[str, Contender] = {
        "nec2c, 36 segments": partial(_nec_loop, frequency, f"GM 0 {_SEGMENTS - 1} 0 0 10"),
        "nec2c, told of the symmetry": partial(_nec_loop, frequency, f"GR 0 {_SEGMENTS}"),
    }
    timed = race({"library": library, **peers})
    cases = sample(len(frequency), 40)
    exact = [exact_loop.admittance(frequency[i], _LOOP_RADIUS, _WIRE_RADIUS, _MODES) for i in cases]
    ours = timed.pop("library")
    error = worst_error(ours.answer[cases], exact)
    beside, medians = [], []
    for name, peer in timed.items():
        ratio = peer.seconds / ours.seconds
        met = ratio >= 500 and error <= 1e-12
        errors = np.abs(_nec_admittances(peer.answer)[cases] / np.array(exact, dtype=complex) - 1)
        beside.append(Comparison(name, peer.seconds, _faster(ratio), met, errors.max()))
        medians.append(np.median(errors))
    note = f"nec2c's median error is {scientific(max(medians))}"
    work = f"Loop admittance, {len(frequency):,} frequencies, {_MODES} modes"
    target = "500 times faster, at 1e-12"
    return Result(work, ours.seconds, allocated(library), error, target, beside, note)


def straight_wire(radius: float, scale: float) -> Result:
    """The currents at four ports for 1 V at the first. Lengths are in wavelengths."""
    scale = max(scale, 0.05)  # to keep the ports apart
    unknowns = 2 * round(200 * scale) + 1
    length = 5 * unknowns / 401
    ports = np.rint(_PORTS * scale).astype(int)

    def arguments(stretch: float) -> tuple[float, float, float, int, NDArray[np.float64], float]:
        gap = length * stretch / unknowns
        return _LIGHT_SPEED, length * stretch, radius, unknowns, ports * gap, gap

    def library(stretch: float) -> Complexes:
        return np.asarray(scatterer.port_admittance(*arguments(stretch))[0])

    def momwire(solver: str, stretch: float) -> Complexes:
        import momwire

        _, span, _, _, positions, _ = arguments(stretch)
        model = getattr(momwire, solver)(
            wires=[np.array([[0, 0, -span / 2], [0, 0, span / 2]])],
            n_per_edge_per_wire=[[unknowns]],
            wavelength=1.0,
            wire_radius=radius,
            feeds=[(0, z + span / 2, 1 + 0j) for z in positions],
            feed_model="segment",
        )
        return np.asarray(model.compute_y_matrix()[0])

    def nec2c(stretch: float) -> Complexes:
        end, centre = length * stretch / 2, unknowns // 2
        output = _nec(
            f"GW 1 {unknowns} 0 0 {-end:.12f} 0 0 {end:.12f} {radius}",
            "GE 0",
            f"FR 0 1 0 0 {_NEC_MEGAHERTZ}",
            f"EX 0 1 {centre + 1} 0 1 0",
        )
        return np.asarray(_nec_currents(output)[centre + ports])

    contenders: dict[str, Contender] = {"library": library}
    contenders["momwire, sinusoids"] = partial(momwire, "SinusoidalSolver")
    # On a longer wire the slower peers and the reference would take minutes.
    if scale <= 1:
        contenders |= {"momwire, B-splines": partial(momwire, "BSplineSolver"), "nec2c": nec2c}
    timed = race(contenders)
    ours = timed.pop("library")
    work = f"Wire of {length:.2g} wavelengths, radius {radius:g}, {unknowns:,} unknowns"
    if scale > 1:
        exact, error = ours.answer, None
    else:
        exact = np.array(exact_scatterer.port_admittance(*arguments(1))[0], dtype=complex)
        error = worst_error([ours.answer], [exact])
    beside, at_source = [], []
    for name, peer in timed.items():
        ratio = peer.seconds / ours.seconds
        apart = worst_error([peer.answer[1:]], [exact[1:]])
        met = ratio >= 10 and apart <= 1e-3
        beside.append(Comparison(name, peer.seconds, _faster(ratio), met, apart))
        conductance = abs(peer.answer[0].real / exact[0].real - 1)
        susceptance = abs(peer.answer[0].imag / exact[0].imag - 1)
        at_source.append(f"{scientific(conductance)} and {scientific(susceptance)} ({name})")
    finer = scatterer.port_admittance(
        _LIGHT_SPEED, length, radius, 2 * unknowns + 1, *arguments(1)[4:]
    )
    note = (
        "halving the segments moves the library's own currents by "
        f"{scientific(worst_error([finer[0, 1:]], [exact[1:]]))}. At the source, the peers' "
        f"conductance and susceptance differ by {', '.join(at_source)}"
    )
    target = "10 times faster, agreeing to 1e-3"
    return Result(work, ours.seconds, allocated(library), error, target, beside, note)


def _faster(ratio: float) -> str:
    return f"{figure(ratio)} times faster"


def _nec_loop(frequency: NDArray[np.float64], copying_card: str, stretch: float) -> str:
    """A polygon with the circle's area. PT spares nec2c the printing of every current."""
    step = 2 * math.pi / _SEGMENTS
    corner = _LOOP_RADIUS * stretch * math.sqrt(step / math.sin(step))
    x, y = corner * math.cos(step / 2), corner * math.sin(step / 2)
    first, second = frequency[:2] / _LIGHT_SPEED * _NEC_MEGAHERTZ
    return _nec(
        f"GW 1 1 {x:.12f} {-y:.12f} 0 {x:.12f} {y:.12f} 0 {_WIRE_RADIUS}",
        copying_card,
        "GE 0",
        "PT -1",
        f"FR 0 {len(frequency)} 0 0 {first:.12f} {second - first:.12f}",
        "EX 0 0 1 0 1 0",
    )


def _nec(*cards: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text("\n".join(["CE", *cards, "XQ", "EN", ""]), encoding="ascii")
        run(["nec2c", "-i", "in", "-o", "out"], folder)
        return Path(folder, "out").read_text(encoding="latin-1")


def _nec_admittances(output: str) -> Complexes:
    rows = re.findall(r"ANTENNA INPUT PARAMETERS.*\n.*\n.*\n(.*)", output)
    return np.array([complex(*map(float, row.split()[8:10])) for row in rows])


def _nec_currents(output: str) -> Complexes:
    rows = map(str.split, output.partition("CURRENTS AND LOCATION")[2].splitlines())
    return np.array([complex(*map(float, r[6:8])) for r in rows if len(r) == 10 and r[0].isdigit()])


ROWS = (
    Row("loop", loop_admittance, ("nec2c",)),
    Row("wire", partial(straight_wire, 1e-3), ("nec2c", "momwire")),
    Row("thin-wire", partial(straight_wire, 1e-4), ("nec2c", "momwire"), grows=False),
)
