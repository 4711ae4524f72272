"""Which fault of the loop, its chain or its mounting explains the readings in a TEM cell.

Only sizes are used, so diodes serve as well as an analyser. Sizes cannot tell which of the two
gaps or arms is at fault, so every fault is tried in the second.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from nearfield import DomainError, loop
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.budget import DB_PER_NEPER

from ...suspects import Suspect, likely_cause
from ..model.detectors import DIFFERENCE, E_POSITION, H_POSITION, SUM, Span
from ..model.responses import PHI, THETA

# Each fault is tried in this many sizes, at no more than this many frequencies.
_TRIAL_SIZES = 300
_MOST_FREQUENCIES = 30
# Outputs that both respond this many times more to the other field than to their own are exchanged.
_EXCHANGED = 3
# An output with less than this share of its response, and no more to the other field, is dead.
_DEAD = 0.05
# A sound bench is off by about this much: each response by a steady amount in dB, and each
# cross-response by 1 %. No suspect has to explain that.
_SOUND_GAIN_DB, _SOUND_CROSS = 0.4, 0.01
# A closer fit than this, in nepers and as a cross-response, is no lead over another.
_ROUGHNESS = 0.003


class Responses(NamedTuple):
    """Each output's response over the nominal one, and its cross-response, as [output][frequency].

    The spans are what the detector's floor leaves possible.
    """

    gains: NDArray[Any]
    gain_span: Span
    cross: NDArray[Any]
    cross_span: Span

    def at(self, points: Any) -> "Responses":
        """At some of the frequencies."""
        gain_span, cross_span = (
            Span(span.low[:, points], span.high[:, points])
            for span in (self.gain_span, self.cross_span)
        )
        return Responses(self.gains[:, points], gain_span, self.cross[:, points], cross_span)


class _Trials(NamedTuple):
    """The gains and cross-responses of one fault in several sizes: [trial][output][frequency]."""

    gains: Any
    cross: Any = 0.0


# From a fault's sizes, their trials and the words for one size, to the suspect.
_Fit = Callable[[Any, _Trials, Callable[[Any], str]], Suspect]


def diagnose(
    measurement: Measurement, frequency: NDArray[Any], responses: Responses, disturbance_db: float
) -> str:
    """The likely cause of a result beyond its limits."""
    if np.median(responses.cross_span.low, axis=1).min() > _EXCHANGED:
        return (
            "The sum and difference outputs are exchanged, as are E and H when one "
            "balun is reversed or the two recordings change places."
        )
    is_dead = np.median(responses.gains * np.maximum(1, responses.cross), axis=1) < _DEAD
    if is_dead.all():
        return (
            "Neither output carries a signal: look for an open or a short, or a cell without power."
        )
    if is_dead.any():
        output = "sum" if is_dead[SUM] else "difference"
        return f"The {output} output carries no signal: look for an open or a short."

    thinned = slice(None, None, 1 + frequency.size // _MOST_FREQUENCIES)
    frequency, responses = frequency[thinned], responses.at(thinned)
    slack = (_SOUND_GAIN_DB + disturbance_db) / DB_PER_NEPER

    def fit(sizes: Any, trials: _Trials, describe: Callable[[Any], str]) -> Suspect:
        # The allowance for a sound bench would make every fault seem smaller than it is.
        best = int(np.argmin(_misfits(responses, trials, slack, 0.0)))
        misfit = _misfits(responses, trials, slack, _SOUND_CROSS).min()
        return Suspect(describe(sizes[best]), float(np.hypot(misfit, _ROUGHNESS)))

    sensor = _Sensor(
        frequency=frequency,
        loop_radius=measurement["loop_radius"],
        wire_radius=measurement["wire_radius"],
        load=measurement["load"],
        gap_capacitance=measurement["gap_capacitance"],
        max_mode=measurement["max_mode"],
    )
    suspects = [
        *_gap_faults(sensor, fit),
        *_other_loop(sensor, fit),
        *_arm_faults(sensor, fit),
        *_level_faults(frequency, responses, fit),
        *_bench_faults(frequency, fit),
    ]
    (unexplained,) = _misfits(responses, _Trials(np.ones((1, 2, 1))), 0.0, _SOUND_CROSS)
    return likely_cause(unexplained, suspects, _advice(measurement, responses))


def _misfits(
    responses: Responses, trials: _Trials, slack: float, cross_slack: float
) -> NDArray[Any]:
    """The r.m.s. that each trial leaves. Each gain may be off by a steady `slack`, in nepers."""
    of_gains = np.log(responses.gains / trials.gains)
    of_gains -= of_gains.mean(axis=-1, keepdims=True).clip(-slack, slack)
    fitted_gains = responses.gains * np.exp(-of_gains)
    of_gains = np.log(fitted_gains.clip(*responses.gain_span) / fitted_gains)
    low, high = responses.cross_span
    cross = np.broadcast_to(trials.cross, of_gains.shape)
    # As angles, so that a cross-response far above 1 does not outweigh all else.
    of_cross = np.arctan(cross.clip(low - cross_slack, high + cross_slack)) - np.arctan(cross)
    return np.asarray(np.sqrt(np.mean(of_gains**2 + of_cross**2, axis=(1, 2))))


def _advice(measurement: Measurement, responses: Responses) -> str:
    if responses.cross_span.low.max() > 10 ** (-measurement["min_rejection"] / 20):
        return "check both gaps and the feed cables, and the hybrid alone with `balance`"
    levels = 20 * np.log10(responses.gains)
    if np.ptp(levels) < abs(levels.mean()) / 2:
        return (
            f"look for a level error of {levels.mean():+.1f} dB in the cell's power, "
            "septum_distance or chain_loss, or for a loop of another size than stated"
        )
    return (
        "check the loop's size and loads, the baluns' band, the cables and the cell's termination"
    )


@dataclass(frozen=True)
class _Sensor:
    """A loop, its baluns and its hybrid. A fault's trial sizes stand in front of [position].

    At each gap, `series` ohms lead to the balun and `shunt` siemens lie across. Both have a last
    axis for the gap, as `load` may. `arm` is the hybrid's second arm over its first.
    """

    frequency: NDArray[Any]
    loop_radius: Any
    wire_radius: Any
    load: Any
    gap_capacitance: float
    max_mode: int
    series: Any = 0.0
    shunt: Any = 0.0
    arm: Any = 1.0

    def trials(self, **fault: Any) -> _Trials:
        """What the readings would show, were these fields changed."""
        sound_wanted, _ = self._outputs()
        wanted, unwanted = replace(self, **fault)._outputs()
        return _Trials(wanted / sound_wanted, unwanted / wanted)

    def _outputs(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each output's size in its own and in the other position, as [...][output][frequency]."""
        stray = 2j * np.pi * self.frequency[:, None] * self.gap_capacitance * np.ones(2)
        branches = self.load + self.series
        gap_impedances = 1 / (1 / branches + stray + self.shunt)
        gap_currents = loop.unequal_load_currents(
            self.frequency,
            self.loop_radius,
            self.wire_radius,
            gap_impedances,
            theta=np.array(THETA)[:, None],
            phi=np.array(PHI)[:, None],
            psi=0,
            max_mode=self.max_mode,
        )
        # Only part of each gap's current enters its balun, which passes on its load's power.
        waves = gap_currents * gap_impedances / branches * np.sqrt(self.load)
        first, second = np.moveaxis(waves, -1, 0)
        added, subtracted = np.abs(first + self.arm * second), np.abs(first - self.arm * second)
        wanted = added[..., H_POSITION, :], subtracted[..., E_POSITION, :]
        unwanted = added[..., E_POSITION, :], subtracted[..., H_POSITION, :]
        return np.stack(wanted, axis=-2), np.stack(unwanted, axis=-2)


def _gap_faults(sensor: _Sensor, fit: _Fit) -> list[Suspect]:
    """Another load, a resistance in series with it, or a leak or a capacitance across it."""
    load, omega = sensor.load, 2 * np.pi * sensor.frequency[:, None]
    ohms = load * np.geomspace(1e-3, 1e3, _TRIAL_SIZES)
    farads = 1 / (omega[-1, 0] * ohms)  # with those impedances at the highest frequency
    resistance, susceptance = ohms[:, None, None, None], 1j * omega * farads[:, None, None, None]
    one, both = np.array([0, 1]), np.array([1, 1])

    def about(words: str, unit: str) -> Callable[[float], str]:
        return lambda size: words.format(f"about {prefixed(size, unit, 2)}")

    def other_loads(_size: float) -> str:
        # Sizes hardly show whether the baluns, or resistors beside them, are what differs.
        return f"loads at both gaps that are not the stated {prefixed(load, 'ohm')}"

    return [
        fit(
            ohms,
            sensor.trials(series=resistance * one),
            about("a bad joint at one gap, with {} in series with its load", "ohm"),
        ),
        fit(
            ohms, sensor.trials(shunt=one / resistance), about("a leak of {} across one gap", "ohm")
        ),
        fit(
            farads,
            sensor.trials(shunt=susceptance * one),
            about("stray capacitance of {} across one gap", "F"),
        ),
        fit(
            ohms,
            sensor.trials(load=np.where(one, resistance, load)),
            about("a balun at one gap that presents {}", "ohm"),
        ),
        fit(ohms, sensor.trials(load=resistance), other_loads),
        fit(ohms, sensor.trials(series=resistance), other_loads),
        fit(ohms, sensor.trials(shunt=both / resistance), other_loads),
        fit(
            farads,
            sensor.trials(shunt=susceptance * both),
            about("{} more capacitance across both gaps than stated", "F"),
        ),
    ]


def _other_loop(sensor: _Sensor, fit: _Fit) -> list[Suspect]:
    """Another radius of the loop, or of its wire, as far as the theory reaches."""
    suspects = []
    for name, widest in (("loop_radius", 2.5), ("wire_radius", 10)):
        text = f"a {name} other than the stated {prefixed(getattr(sensor, name), 'm')}"
        for radius in getattr(sensor, name) * np.geomspace(1 / widest, widest, 40):
            with suppress(DomainError):
                gains, cross = sensor.trials(**{name: radius})
                suspects.append(fit([text], _Trials(gains[None], cross[None]), str))
    return suspects


def _arm_faults(sensor: _Sensor, fit: _Fit) -> list[Suspect]:
    """A loss, a delay or a steady phase error in one arm of the hybrid."""
    frequency = sensor.frequency
    losses = np.geomspace(0.1, 60, _TRIAL_SIZES)  # in dB
    turns = np.geomspace(1e-3, 1, _TRIAL_SIZES)  # of a period, at the highest frequency
    phases = -2j * np.pi * turns[:, None, None]
    return [
        fit(
            losses,
            sensor.trials(arm=10 ** (-losses[:, None, None] / 20)),
            lambda loss: f"one arm of the hybrid, or its cable, weaker by about {loss:.2g} dB",
        ),
        fit(
            turns / frequency[-1],
            sensor.trials(arm=np.exp(phases * frequency / frequency[-1])),
            lambda delay: f"unequal cables to the hybrid, by about {prefixed(delay, 's', 2)}",
        ),
        fit(turns, sensor.trials(arm=np.exp(phases)), lambda _: "a phase error of the hybrid"),
    ]


def _level_faults(frequency: NDArray[Any], responses: Responses, fit: _Fit) -> list[Suspect]:
    """A gain or a loss, in one output or in both, that leaves the two fields apart."""
    places = {
        "a level error of {:+.1f} dB in both outputs: check the cell's power, septum_distance and "
        "chain_loss": [SUM, DIFFERENCE],
        "{:+.1f} dB in the sum output's cable": [SUM],
        "{:+.1f} dB in the difference output's cable": [DIFFERENCE],
    }
    suspects = []
    for words, outputs in places.items():
        level = np.log(responses.gains[outputs]).mean()
        for shape in (np.ones_like(frequency), np.sqrt(frequency)):  # a pad's, and a cable's
            gains = np.ones((1, 2, frequency.size))
            gains[0, outputs] = np.exp(level * shape / shape.mean())
            suspects.append(fit([level * DB_PER_NEPER], _Trials(gains), words.format))
    corners = np.geomspace(frequency[0] / 10, frequency[-1] * 10, _TRIAL_SIZES)[:, None, None]
    for ratio in (frequency / corners, corners / frequency):
        trials = _Trials(np.ones((2, 1)) / np.hypot(1, ratio))
        suspects.append(fit(corners, trials, lambda _: "baluns or a hybrid used beyond their band"))
    return suspects


def _bench_faults(frequency: NDArray[Any], fit: _Fit) -> list[Suspect]:
    """A loop that is turned in one recording, and a cell that is not matched."""
    degrees = np.linspace(0, 85, _TRIAL_SIZES)
    angle = np.radians(degrees)[:, None, None]
    is_sum = np.array([[True], [False]])
    # The turn weakens that position's own output, and lets the other field into the other.
    turned = {
        "h_recording": (is_sum, ""),
        "e_recording": (~is_sum, ", or as much E picked up by the feed cables"),
    }
    suspects = []
    for recording, (is_own, otherwise) in turned.items():
        trials = _Trials(np.where(is_own, np.cos(angle), 1), np.where(is_own, 0, np.sin(angle)))
        words = f"the loop turned by about {{:.0f}} degrees from its position in {recording}"
        suspects.append(fit(degrees, trials, (words + otherwise).format))

    # An echo from the cell's end raises E where it lowers H. It is up to three periods late.
    sizes, turns = np.meshgrid(np.linspace(-0.95, 0.95, 39), np.linspace(0, 3, 90))
    echo = sizes.reshape(-1, 1, 1) * np.exp(
        -2j * np.pi * turns.reshape(-1, 1, 1) * frequency / frequency[-1]
    )
    standing = _Trials(np.abs(1 + np.where(is_sum, -echo, echo)))
    return [
        *suspects,
        fit(echo, standing, lambda _: "a standing wave: check the cell's termination"),
    ]
