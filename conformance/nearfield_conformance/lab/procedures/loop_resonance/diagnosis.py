"""Which resonance is the loop's, and what explains a missing or shifted one."""

from typing import NamedTuple

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from ..noise import sweep_noise
from .model.search import (
    LEAST_CONTRAST,
    STANDS_OUT,
    Curve,
    Hint,
    Resonance,
    resonates_otherwise,
    search,
)

# A tuned loop's next mode lies near its self-resonance, beyond this multiple of its tuned one.
_HIGHER_MODE = 2
# Another resonance is a rival from this share of the strongest one's strength.
_RIVAL_SHARE = 0.5
# What is unproven is taken for ripple or noise below this share of a proven resonance.
_MINOR_SHARE = 0.25
# A higher mode is seldom ten times as strong as the resonance to which a loop is tuned and fed.
_FAINT_SHARE = 0.1
# A longer step, as a share of the frequency, may pass over a loop's resonance without any sign. At
# this one, a matched loop with a Q of 200 still shows by 4 % in the power.
_LONGEST_STEP = 0.025
# Between two samples, a matched loop of this Q must also still show above the noise.
_HIGHEST_Q = 1000
# With fewer points, a resonance could fill the sweep and be taken for its noise.
_LEAST_POINTS = 21
# A sweep that spans less than this share of its frequency may lie within a damped loop's resonance.
_NARROW_SWEEP = 0.25
# A loop is then at work if the amplitude lies in this range: neither none nor all of the signal.
_WORKING_LEVEL = (0.03, 0.85)
# It is also if the sweep bends towards the feature by this many times the scatter about that bend.
_CLEAR_BEND = 3


class Choice(NamedTuple):
    """The loop's resonance, if it has one, and the fault or the doubt that remains."""

    resonance: Resonance | None
    finding: Finding | None = None


def choose(curve: Curve, allowed: tuple[float, float]) -> Choice:
    """The strongest resonance, apart from higher modes. Nearness to the nominal is no evidence."""
    low, high = allowed
    proven, unclear = search(curve, allowed)
    hints = [
        hint
        for hint in unclear
        if low - hint.half_width <= hint.frequency <= high + hint.half_width
    ]
    tuned = [found for found in proven if found.frequency < _HIGHER_MODE * high]
    if not tuned:
        finding = _missing(curve, allowed, hints)
        if proven and finding.kind == "fault":
            return Choice(min(proven, key=lambda found: found.frequency))
        return Choice(None, finding)

    best = max(tuned, key=lambda found: found.strength)
    is_inside = low <= best.frequency <= high
    for other in tuned:
        # Above a lower resonance, the best one may itself be a higher mode.
        share = _MINOR_SHARE if other.frequency < low else _RIVAL_SHARE
        is_rival = other.strength > share * best.strength or not is_inside
        if is_rival and (low <= other.frequency <= high) != is_inside:
            fact = (
                f"The sweep resonates at {_hertz(best.frequency)} and {_hertz(other.frequency)}, "
                "and only one of them is within the tolerance."
            )
            return Choice(best, Finding.of("doubt", fact, "Set band around the loop's own."))
    strongest = max(proven, key=lambda found: found.strength)
    if is_inside and curve.sign and best.strength < _FAINT_SHARE * strongest.strength:
        fact = (
            f"The resonance at {_hertz(best.frequency)} is faint beside that at "
            f"{_hertz(strongest.frequency)}, so it may be another object's."
        )
        return Choice(best, Finding.of("doubt", fact, "Set band around the loop's own."))
    if (low <= best.centre <= high) != is_inside:
        fact = (
            f"The feature lies at {_hertz(best.frequency)}, but the resonance is centred on "
            f"{_hertz(best.centre)}, and only one of them is within the tolerance."
        )
        advice = "Choose another feature, take the cable out, or couple more loosely."
        return Choice(best, Finding.of("doubt", fact, advice))
    # The loop's own resonance may be one that the sweep is too coarse to prove.
    stronger = [
        h
        for h in unclear
        if h.frequency < _HIGHER_MODE * high and _RIVAL_SHARE * h.strength > best.strength
    ]
    if is_inside and curve.sign and stronger:
        fact = f"Something stronger than the resonance lies near {_hertz(stronger[0].frequency)}."
        return Choice(best, Finding.of("doubt", fact, "Sweep with more points, or set band."))
    hints = [hint for hint in hints if hint.strength > _MINOR_SHARE * best.strength]
    return Choice(best, _unproven(hints[0]) if hints and not is_inside else None)


def _missing(curve: Curve, allowed: tuple[float, float], hints: list[Hint]) -> Finding:
    """A fault if the sweep would have shown a resonance at any allowed frequency, else a doubt."""
    low, high = allowed
    frequency, span = curve.frequency, f"{_hertz(low)} to {_hertz(high)}"
    if resonates_otherwise(curve, allowed):
        fact = f"The sweep resonates within {span}, but does not show the stated feature clearly."
        return Finding.of("doubt", fact, "Choose another feature or trace, or change the coupling.")
    if hints:
        return _unproven(hints[0])
    if not frequency[0] < low < high < frequency[-1]:
        fact = f"No resonance was found, but the sweep does not cover {span}."
        return Finding.of("doubt", fact, "Sweep wider.")
    step = np.diff(frequency)[(frequency[1:] > low) & (frequency[:-1] < high)].max()
    if step > _LONGEST_STEP * high or frequency.size < _LEAST_POINTS or _hides(curve, step / high):
        fact = f"No resonance was found, but one could lie between samples {_hertz(step)} apart."
        return Finding.of("doubt", fact, "Sweep with more points.")
    if _may_lie_within_one(curve):
        fact = "No resonance was found, but the whole sweep may lie within a wide one."
        return Finding.of("doubt", fact, "Sweep wider.")
    advice = "Look for an open joint, a failed capacitor or a lost coupling."
    return Finding.of("fault", f"No resonance was found from {span}.", advice)


def _hides(curve: Curve, relative_step: float) -> bool:
    """Whether noise would hide the dip of a sharp resonance that lies midway between samples."""
    if curve.sign >= 0:
        return False
    half_widths_away = _HIGHEST_Q / 2 * relative_step  # matching halves the Q
    dip = 1 / (2 * (1 + half_widths_away**2))  # in the amplitude
    return bool(dip < STANDS_OUT * sweep_noise(np.sqrt(curve.values)))


def _may_lie_within_one(curve: Curve) -> bool:
    frequency = curve.frequency
    if not curve.sign or np.ptp(frequency) > _NARROW_SWEEP * frequency.mean():
        return False
    amplitude = np.sqrt(curve.values)
    x = 2 * (frequency - frequency[0]) / np.ptp(frequency) - 1
    parabola = np.polyfit(x, amplitude, 2)
    scatter = np.std(amplitude - np.polyval(parabola, x))
    bend = -curve.sign * parabola[0]
    is_bent = bend > max(_CLEAR_BEND * scatter, LEAST_CONTRAST * amplitude.mean())
    least, most = _WORKING_LEVEL
    return bool(is_bent or least < np.median(amplitude) < most)


def _unproven(hint: Hint) -> Finding:
    fact = (
        f"No resonance is proven within the tolerance. What the sweep shows near "
        f"{_hertz(hint.frequency)} may be bad samples, noise or a cable's own response."
    )
    advice = (
        "Sweep several widths of the resonance, with more points and without smoothing, and "
        "calibrate at the loop's terminals."
    )
    return Finding.of("doubt", fact, advice)


def _hertz(frequency: float) -> str:
    return prefixed(frequency, "Hz", 4)


def likely_fault(resonance: float, nominal: float, tuning_capacitance: float | None) -> str:
    """The shift as an error of capacitance: in farads if the capacitor is stated, else in %."""
    # The resonant frequency goes as 1/sqrt(C).
    relative_error = abs((nominal / resonance) ** 2 - 1)
    if tuning_capacitance is None:
        amount = f"{100 * relative_error:.2g} %"
    else:
        amount = prefixed(relative_error * tuning_capacitance, "F", 2)
    if resonance < nominal:
        return (
            f"The loop is tuned low, as by {amount} of extra capacitance: look for a wrong "
            "capacitor, moisture or a dielectric near the gap, or long leads."
        )
    return (
        f"The loop is tuned high, as by {amount} too little capacitance: look for a wrong or "
        "cracked capacitor, or metal nearby."
    )
