"""Which fault of the loops, their probes or the sources explains the multipole loops' currents."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from ..suspects import Suspect, fitted, gain_words, likely_cause, scanned, size
from .model import ALL_LOOPS, SENSOR_LOOPS, Bench

# A fault is tried in about this many sizes, at no more than this many frequencies.
_TRIAL_SIZES = 160
_MOST_FREQUENCIES = 16
# In H/m: a loop's inductance over its radius, roughly. It only sets the range of trial resistances.
_INDUCTANCE_PER_RADIUS = 1e-5
# A joint of more than this many times the loop's reactance is called a break.
_BREAK = 10
# A gain this close to -1 is called reversed, and one this close to 0 is called dead.
_REVERSED = 0.2
DEAD = 0.03
# A delay is tried up to this many turns of phase at the top of the band.
_MOST_TURNS = 2
# By symmetry, this gives the same currents as a reversed quadrupole.
_COUNTED_FROM_BELOW = ", or the loops counted from the bottom up"


def diagnose(bench: Bench, measured: NDArray[Any]) -> str:
    """The likely cause of a result beyond its limits. `measured` is [frequency][source][loop].

    A fault in a loop changes its neighbours' currents too. A fault in a probe does not.
    """
    thinned = slice(None, None, 1 + len(measured) // _MOST_FREQUENCIES)
    bench = replace(bench, frequency=bench.frequency[thinned], load=bench.load[thinned])
    faults = _Faults(bench, measured[thinned])
    dipole_only, quadrupole_only = np.array([[1], [0]]), np.array([[0], [1]])
    suspects = [
        faults.common_gain(),
        faults.common_delay(),
        faults.resistance_in_every_loop(),
        faults.sources_exchanged(),
        faults.wrong_source(dipole_only, "the dipole source"),
        faults.wrong_source(quadrupole_only, "the quadrupole source", _COUNTED_FROM_BELOW),
        faults.sources_off_centre(),
    ]
    if bench.closed_loops == SENSOR_LOOPS:
        suspects.append(faults.standard_loop_closed())
    for index in range(bench.closed_loops):
        suspects += [
            faults.wrong_probe(index),
            faults.bad_joint(index),
            faults.loop_out_of_place(index),
            faults.loop_of_other_size(index),
        ]
    for first, second in combinations(range(bench.closed_loops), 2):
        suspects.append(faults.cables_exchanged(first, second))
    advice = "check the dimensions, and look for metal near the loops"
    return likely_cause(size(faults.error), suspects, advice)


class _Faults:
    """Each method fits one kind of fault to the measured currents. Loops count from zero."""

    def __init__(self, bench: Bench, measured: NDArray[Any]) -> None:
        self._bench = bench
        computed = bench.currents()
        # All currents are divided by this, so that each source at each frequency counts alike.
        self._scale = np.linalg.norm(computed, axis=-1, keepdims=True)
        self._measured = measured / self._scale
        self._computed = computed / self._scale
        self.error = self._measured - self._computed
        self._sphere_radius = bench.radii[-1]  # the standard loop's, on the equator
        self._source_shifts = np.linspace(-0.25, 0.25, _TRIAL_SIZES) * self._sphere_radius

    def wrong_probe(self, index: int) -> Suspect:
        part = f"the current probe of loop {index + 1}"

        def describe(gain: complex) -> str:
            if abs(gain + 1) < _REVERSED:
                return f"{part} reversed"
            return f"{part} dead" if abs(gain) < DEAD else f"{part} off by {gain_words(gain)}"

        return self._factor(_only(index)[: self._bench.closed_loops], describe)

    def wrong_source(self, affected: Any, source: str, if_reversed: str = "") -> Suspect:
        """Metal around the loops can weaken one source's currents just as a poor coil does."""

        def describe(gain: complex) -> str:
            if abs(gain + 1) < _REVERSED:
                return f"{source} reversed{if_reversed}"
            if abs(gain) < DEAD:
                return f"{source} dead"
            advice = "check its dimensions, and look for metal near the loops"
            return f"an error of {gain_words(gain)} with {source} alone: {advice}"

        return self._factor(affected, describe)

    def common_gain(self) -> Suspect:
        """The readings cannot tell which of the parts that all currents share is at fault."""

        def describe(gain: complex) -> str:
            if abs(gain) < DEAD:
                return "no signal in any loop: check the source and the receiver"
            parts = "the reference probe, the corrections, and the plan's sizes and inductance"
            return f"an error of {gain_words(gain)} in all currents: check {parts}"

        return self._factor(1, describe)

    def common_delay(self) -> Suspect:
        frequency = self._bench.frequency[:, None, None]
        delays = np.linspace(-1, 1, 10 * _TRIAL_SIZES + 1) * _MOST_TURNS / frequency.max()
        return scanned(
            delays,
            [self._measured - self._computed * np.exp(-2j * np.pi * frequency * t) for t in delays],
            lambda delay: (
                f"a delay of about {prefixed(delay, 's', 2)} in all currents: "
                "give the cables' two-port sweep as a correction"
            ),
        )

    def resistance_in_every_loop(self) -> Suspect:
        bench = self._bench
        own = bench.load.real.min()
        added = own * (np.geomspace(0.01, 1000, 2 * _TRIAL_SIZES) - 1)
        return scanned(
            added,
            self._error_of(replace(bench, load=bench.load + added[:, None, None])),
            lambda ohms: (
                f"about {prefixed(abs(ohms), 'ohm', 2)} {'more' if ohms > 0 else 'less'} in every "
                "loop than probe_resistance and conductivity give"
            ),
        )

    def sources_exchanged(self) -> Suspect:
        exchanged = (self._measured * self._scale)[:, ::-1] / self._scale
        return Suspect("the two sources' recordings exchanged", size(exchanged - self._computed))

    def sources_off_centre(self) -> Suspect:
        shifts = self._source_shifts
        shifted = replace(self._bench, coil_heights=self._bench.coil_heights + shifts[:, None])
        return scanned(
            shifts,
            self._error_of(shifted),
            lambda shift: f"the sources off centre, by about {shift * 1e3:+.0f} mm along the axis",
        )

    def standard_loop_closed(self) -> Suspect:
        text = "the standard loop left closed: open it, or set standard_loop and record it"
        return Suspect(text, size(self._error_of(replace(self._bench, closed_loops=ALL_LOOPS))))

    def bad_joint(self, index: int) -> Suspect:
        bench = self._bench
        reactance = 2 * np.pi * bench.frequency[-1] * _INDUCTANCE_PER_RADIUS * self._sphere_radius
        resistances = np.geomspace(1e-3, 1e3 * reactance, 2 * _TRIAL_SIZES)
        jointed = replace(bench, load=bench.load + resistances[:, None, None] * _only(index))

        def describe(resistance: float) -> str:
            if resistance > _BREAK * reactance:
                return f"a break in loop {index + 1}"
            return f"a bad joint in loop {index + 1}, of about {prefixed(resistance, 'ohm', 2)}"

        return scanned(resistances, self._error_of(jointed), describe)

    def loop_out_of_place(self, index: int) -> Suspect:
        text = f"loop {index + 1} out of place, by about {{:+.0f}} mm along the axis"
        return self._changed_loop(index, "heights", text)

    def loop_of_other_size(self, index: int) -> Suspect:
        text = f"the radius of loop {index + 1} off by about {{:+.0f}} mm"
        return self._changed_loop(index, "radii", text)

    def cables_exchanged(self, first: int, second: int) -> Suspect:
        order = np.arange(self._bench.closed_loops)
        order[[first, second]] = second, first
        text = f"the cables of loops {first + 1} and {second + 1} exchanged"
        return Suspect(text, size(self._measured[..., order] - self._computed))

    def _factor(self, affected: Any, describe: Callable[[complex], str]) -> Suspect:
        """One complex factor on the currents where `affected`, [source][loop], is 1."""
        return fitted(
            self.error,
            [self._computed * affected, 1j * self._computed * affected],
            lambda real, imaginary: describe(1 + real + 1j * imaginary),
        )

    def _changed_loop(self, index: int, dimension: str, text: str) -> Suspect:
        """`dimension` is a field of the bench, and `text` takes its change in millimetres."""
        # Fewer changes than for the sources, since each needs a bench of its own, and smaller ones,
        # so that the loop stays clear of its neighbours.
        changes = self._source_shifts[::4] / 3
        values = getattr(self._bench, dimension) + changes[:, None] * _only(index)
        errors = [self._error_of(replace(self._bench, **{dimension: each})) for each in values]
        return scanned(changes, errors, lambda change: text.format(change * 1e3))

    def _error_of(self, faulty: Bench) -> NDArray[Any]:
        """A faulty bench's currents less the measured ones, in the loops that were recorded."""
        recorded = faulty.currents()[..., : self._bench.closed_loops]
        return np.asarray(recorded / self._scale - self._measured)


def _only(index: int) -> NDArray[Any]:
    """1 for this loop, and 0 for each other."""
    return np.asarray(np.eye(ALL_LOOPS)[index])
