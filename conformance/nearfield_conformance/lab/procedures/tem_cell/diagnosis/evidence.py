"""At which frequencies the readings can decide a result.

The detector's floor, the cell's higher modes and a loop that crowds the cell are no faults of the
loop. Where one of them may be all that puts a result beyond its limit, that point is not decided.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.plans.corrections import frequency_range
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.budget import DB_PER_NEPER
from nearfield_conformance.lab.uncertainty.quantities import Model, Quantity, over

from ..model.detectors import DIFFERENCE, SUM, UNWANTED, WANTED, Analyser, Diodes, Span, Values
from ..model.responses import H_SHARE_OF_DISTURBANCE, disturbance_db

Mask = NDArray[np.bool_]

# Up to this share of the space between septum and wall, a loop is taken to fit the cell.
_USABLE_SHARE = 1 / 3
# A result must clear its limit by this many times the walls' effect: that and its guard band.
_DISTURBANCE_REACH = 1.5
# Noise that can move a result by less than this share is left to the laboratory's budget.
_CLEAR_OF_NOISE = 0.1
# An upper bound must be under the limit by this factor, which holds the guard band of its interval.
_BOUND_MARGIN = 1.1
# A loop that is put back in one position reads the same to this share. Its other output then gives
# less than this share of its own response.
_SAME_POSITION, _SILENT = 0.1, 0.2
# A cross-response below the first share, 50 dB down, is rare: it takes an alignment to 0.2 degrees
# and a hybrid that is balanced to 0.05 dB. No real loop and hybrid reach the second, 70 dB down.
_RARE, _TOO_GOOD = 3e-3, 3e-4


@dataclass(frozen=True)
class Cell:
    """How far the plan's cell suits its loop. `cutoff` is in Hz, and `disturbance` in dB."""

    cutoff: float
    filled: float
    disturbance: float

    @classmethod
    def of(cls, measurement: Measurement) -> "Cell":
        radius, wire = measurement["loop_radius"], measurement["wire_radius"]
        septum_distance = measurement["septum_distance"]
        filled = 2 * (radius + wire) / septum_distance
        if filled >= 1:
            measurement.refuse("septum_distance", "is less than the loop's diameter")
        # Here the cell's whole height, twice the septum's distance, is half a wavelength.
        cutoff = measurement["cutoff"] or LIGHT_SPEED / (4 * septum_distance)
        return cls(cutoff, filled, disturbance_db(radius, wire, septum_distance))

    def warnings(self, frequency: NDArray[Any]) -> list[Finding]:
        findings = []
        if self.filled > _USABLE_SHARE:
            text = (
                f"The loop fills {self.filled:.0%} of the space between septum and wall, which may "
                f"change its response to E by {self.disturbance:.1f} dB. That is in the budget."
            )
            findings.append(Finding("warning", text))
        if frequency[-1] > self.cutoff:
            text = (
                f"Above about {prefixed(self.cutoff, 'Hz', 2)} the cell carries higher modes, so "
                "only the loop's agreement with the theory vouches for the field there."
            )
            findings.append(Finding("warning", text))
        return findings


@dataclass(frozen=True)
class Evidence:
    """`undecided` holds a mask of the frequencies for each limited result, by its name."""

    undecided: dict[str, Mask]
    field_is_known: Mask
    findings: list[Finding]


def weigh(
    quantities: list[Quantity],
    stated: Values,
    frequency: NDArray[Any],
    detector: Analyser | Diodes,
    cell: Cell,
) -> Evidence:
    """The quantities have a value at every frequency, which is NaN where they have none."""
    results = {q.name: _Result(q, stated) for q in quantities if q.upper is not None}
    above_cutoff = frequency > cell.cutoff
    has_modes = any(result.is_beyond[above_cutoff].any() for result in results.values())
    field_is_known = ~(above_cutoff & has_modes)
    reasons = {
        (
            "The readings are too near the detector's floor",
            "Raise the power, or lower the noise.",
        ): _near_floor(results, detector),
        (
            "The loop disturbs the cell's field too much",
            "Use a larger cell.",
        ): _crowded(results, cell),
        (
            "The cell's higher modes leave its field unknown",
            "End the band lower. If this cell is good up to there, as a GTEM is, set cutoff.",
        ): dict.fromkeys(results, ~field_is_known),
    }
    undecided = {name: np.zeros(frequency.size, bool) for name in results}
    findings = []
    for (reason, advice), masks in reasons.items():
        masks = {name: mask & ~undecided[name] for name, mask in masks.items()}  # one reason each
        names = [name for name, mask in masks.items() if mask.any()]
        for name in names:
            undecided[name] |= masks[name]
        if names:
            where = frequency[np.any(list(masks.values()), axis=0)]
            fact = (
                f"{reason} to decide {', '.join(names)} at {where.size} of {frequency.size} "
                f"frequencies ({frequency_range(where)})."
            )
            findings.append(Finding.of("doubt", fact, advice))
    return Evidence(undecided, field_is_known, findings)


def one_position_twice(gains: NDArray[Any], cross: NDArray[Any]) -> list[Finding]:
    """A doubt if one output reads alike in both recordings, and the other next to nothing.

    The arrays are [output][frequency]. No single fault of the loop does that.
    """
    is_alike = np.abs(np.median(cross, axis=1) - 1) < _SAME_POSITION
    is_silent = np.median(gains * np.maximum(1, cross), axis=1) < _SILENT
    if not np.any(is_alike & ~is_silent & is_silent[::-1]):
        return []
    position = "H" if is_silent[DIFFERENCE] else "E"
    fact = f"Both recordings read as a loop in the {position} position does."
    return [Finding.of("doubt", fact, "Turn the loop, and record the other position.")]


def silent_cross_response(cross: NDArray[Any], is_simulated: bool) -> list[Finding]:
    """An output that was not connected seems to reject everything. So does an ideal simulation."""
    typical = np.median(cross, axis=1)  # [output]
    if typical.min() > _RARE:
        return []
    output, position = ("sum", "E") if typical.argmin() == SUM else ("difference", "H")
    is_too_good = typical.min() <= _TOO_GOOD
    decibels, how_often = (70, "never") if is_too_good else (50, "seldom")
    fact = (
        f"In the {position} position the {output} output reads over {decibels} dB below its own "
        f"response, which a real loop and hybrid {how_often} reach."
    )
    advice = "Check that it was connected for that sweep."
    return [Finding.of("doubt" if is_too_good and not is_simulated else "warning", fact, advice)]


def only_at(quantity: Quantity, frequency: NDArray[Any], points: Mask) -> Quantity:
    """The quantity at some of the frequencies."""

    def cut(model: Model) -> Model:
        return lambda values: np.asarray(model(values))[points]

    return replace(
        quantity,
        axis=over("Frequency", "Hz", frequency[points]),
        measure=cut(quantity.measure),
        nominal=cut(quantity.nominal) if quantity.nominal else None,
    )


class _Result:
    """A limited result as an amplitude ratio, which a stronger or weaker reading multiplies."""

    def __init__(self, quantity: Quantity, stated: Values) -> None:
        nominal = quantity.nominal(stated) if quantity.nominal else 0.0
        decided = quantity.decided(quantity.measure(stated), nominal)
        limit = float(np.asarray(quantity.upper))
        if quantity.unit == "ohm":  # the critical load, with a tolerance in percent or in ohm
            whole: Any = 100 if quantity.relative else nominal
            self.value, self.limits = (
                1 + decided / whole,
                Span(1 - limit / whole, 1 + limit / whole),
            )
        elif quantity.nominal:  # an antenna factor, which falls as the response rises
            self.value = 10 ** (-decided / 20)
            self.limits = Span(10 ** (-limit / 20), 10 ** (limit / 20))
        else:
            self.value, self.limits = decided, Span(0.0, limit)
        self.is_beyond = (self.value < self.limits.low) | (self.value > self.limits.high)

    def straddles(self, factors: Span) -> Mask:
        """Where these factors can put it on either side of a limit."""
        low, high = self.value * factors.low, self.value * factors.high
        least, most = self.limits
        return np.asarray(((low < least) & (least < high)) | ((low < most) & (most < high)))


def _by_result(wanted: Span, unwanted: Span) -> dict[str, Span]:
    """From factors on the readings, each [output], to those on the results."""
    low, high = wanted
    return {
        "h_factor": Span(low[SUM], high[SUM]),
        "e_factor": Span(low[DIFFERENCE], high[DIFFERENCE]),
        "e_in_h": Span(unwanted.low[SUM] / high[SUM], unwanted.high[SUM] / low[SUM]),
        "h_in_e": Span(
            unwanted.low[DIFFERENCE] / high[DIFFERENCE], unwanted.high[DIFFERENCE] / low[DIFFERENCE]
        ),
        # It goes with the ratio of the two responses.
        "critical_load": Span(low[SUM] / high[DIFFERENCE], high[SUM] / low[DIFFERENCE]),
    }


def _near_floor(results: Mapping[str, _Result], detector: Analyser | Diodes) -> dict[str, Mask]:
    """Noise excuses a value beyond its limit. A bound that reaches the limit proves no pass."""
    low, high = detector.span()
    hidden = detector.below_floor
    high = np.where(hidden, _BOUND_MARGIN * high, high)
    spans = _by_result(Span(low[WANTED], high[WANTED]), Span(low[UNWANTED], high[UNWANTED]))
    either = hidden[WANTED] | hidden[UNWANTED]
    is_bound = {
        "h_factor": hidden[WANTED][SUM],
        "e_factor": hidden[WANTED][DIFFERENCE],
        "e_in_h": either[SUM],
        "h_in_e": either[DIFFERENCE],
        "critical_load": hidden[WANTED].any(axis=0),
    }
    masks = {}
    for name, result in results.items():
        unclear = result.straddles(spans[name]) & (spans[name].high > 1 + _CLEAR_OF_NOISE)
        masks[name] = unclear & np.any(unclear & (result.is_beyond | is_bound[name]))
    return masks


def _crowded(results: Mapping[str, _Result], cell: Cell) -> dict[str, Mask]:
    """The walls may hide a fault as well as feign one."""
    if cell.filled <= _USABLE_SHARE:
        return {}
    nepers = _DISTURBANCE_REACH * cell.disturbance / DB_PER_NEPER
    wanted = np.exp(nepers * np.array([H_SHARE_OF_DISTURBANCE, 1.0]))
    unwanted = wanted[::-1]  # each output's other reading is of the other field
    spans = _by_result(Span(1 / wanted, wanted), Span(1 / unwanted, unwanted))
    masks = {}
    for name, result in results.items():
        # The walls act alike at every frequency, so a result is decided at all of them or at none.
        unclear = result.straddles(spans[name])
        fails_anyway = np.any(result.is_beyond & ~unclear)
        masks[name] = np.full(unclear.size, unclear.any() and not fails_anyway)
    return masks
