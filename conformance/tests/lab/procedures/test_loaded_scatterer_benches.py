"""The loaded wire's verdicts, on benches that nec2c simulates."""

import numpy as np
import pytest
from benches.bench import noise, two_port
from benches.loaded_scatterer import (
    USUAL,
    Wire,
    budget,
    by_nec,
    dipole,
    drawn,
    known,
    observed,
    recorded,
    wave,
)
from nearfield_conformance.errors import UsageError

DIODE = np.arange(1, 13)
STATE = np.arange(13)
FINE_SWEEP = USUAL.frequency + 1e6 * np.arange(-20, 21)
WIDE_GAPS = Wire(frequency=1e9, length=0.9, gap=1e-2, radius=1e-3, distance=1)


def measured(readings, floor=1e-6, **more):
    return recorded(readings + noise(np.random.default_rng(1), floor, readings.shape), **more)


def in_field(source, floor=1e-6):
    return measured(observed(source=source), floor, field=known(source=source))


def with_diodes(**diodes):
    return measured(observed(loads=USUAL.loads(**diodes)))


def with_known(points, value):
    field = known()
    field[points] = value
    return measured(observed(), field=field)


def through(decibels, fitted=True):
    """The plan states a pad, which may have been left out."""
    pad = 10 ** (-decibels / 20)
    made = measured(observed() * (pad if fitted else 1))
    made = made.with_files({"pad.s2p": two_port([2e9, 3e9], pad)})
    return made.with_keys(correction=[{"kind": "attenuator", "file": "pad.s2p"}])


def repeated(state, exactly):
    readings = observed() + noise(np.random.default_rng(2), 1e-6, 13)
    readings[state] = readings[state - 1]
    return measured(readings, floor=0 if exactly else 1e-6)


def swept(frequency, floor):
    cable = np.exp(-2j * np.pi * frequency * 330e-9)
    return measured(np.outer(cable, observed()), floor, sweep=frequency)


def text(record, kind):
    return " ".join(finding.text for finding in record.findings if finding.kind == kind)


HEALTHY = {
    "all by nec2c": lambda: measured(by_nec()),
    "a short wire, a cable and a data sheet": lambda: drawn(np.random.default_rng(1), True),
    "a uniform field, whose mirrored states read the same": lambda: in_field(wave(), floor=0),
    "a slanting wave": lambda: in_field(wave(45)),
    "a coarse known field": lambda: measured(observed(), field=known(points=13)),
    "a pad that magnifies the noise": lambda: through(6),
    "no line for noise": lambda: measured(observed()).with_keys(uncertainty=budget(floor=0)),
    "a sweep through a long cable": lambda: swept(FINE_SWEEP, 1e-6),
}


@pytest.mark.parametrize("name", HEALTHY)
def test_a_sound_wire_passes(judge, name):
    assert judge(HEALTHY[name]()).verdict == "pass"


def test_noise_lowers_the_knots_only_if_the_plan_gives_none(judge):
    chosen, stated = judge(through(16)), judge(through(16).with_keys(knots=12))
    assert "with 12 knots" in text(stated, "note")
    assert "with 12 knots" not in text(chosen, "note")
    assert max(chosen.results[0].expanded) < max(stated.results[0].expanded)


def test_a_sweeps_own_noise_joins_the_budget(judge):
    (level, _) = judge(swept(FINE_SWEEP, 1e-5)).results
    scatter = [line for line in level.budget.contributions if line.applies_to == "scatter"]
    assert [line.standard for line in scatter] == pytest.approx([1e-5, 1e-5], rel=0.2)


# Sound hardware of which nothing can be said, and the words of the reason.
UNPROVEN = {
    "too few knots": (lambda: measured(observed()).with_keys(knots=3), "spline cannot follow"),
    "a source too near": (lambda: in_field(dipole(x=0.05)), "spline cannot follow"),
    "wide gaps": (
        lambda: measured(observed(WIDE_GAPS), wire=WIDE_GAPS).with_keys(level_tolerance="1.2 dB"),
        "model of the diodes' gaps",
    ),
    "much noise": (
        lambda: measured(observed(), 3e-4).with_keys(uncertainty=budget(3e-4)),
        "lost in the noise",
    ),
    "some noise": (
        lambda: measured(observed(), 6e-5).with_keys(uncertainty=budget(6e-5), knots=12),
        "could give the deviation by itself",
    ),
    "noise of which nothing is known": (
        lambda: measured(observed(), 5e-5).with_keys(uncertainty=budget(0)),
        "nothing shows that it is not noise",
    ),
    "drift": (lambda: measured(observed() * (1 + 0.003 * STATE)), "a steady drift"),
    "one bad reading": (
        lambda: measured(observed() * (1 + 0.1 * (STATE == 6))),
        "stray reading in state 6",
    ),
    "a copied state": (lambda: repeated(5, exactly=True), "States 4 and 5 have the same"),
    "a state recorded twice": (lambda: repeated(8, exactly=False), "States 7 and 8 have the same"),
    "a dead stretch": (lambda: with_known(slice(10, 16), 0), "dead stretch"),
    "a frozen stretch": (lambda: with_known(slice(10, 15), known()[10]), "frozen stretch"),
    "one bad point": (lambda: with_known(20, 1.5 * known()[20]), "One point of the known field"),
    "a known field of noise": (
        lambda: with_known(slice(None), noise(np.random.default_rng(3), 1e-3, 37)),
        "no reference",
    ),
}


@pytest.mark.parametrize("name", UNPROVEN)
def test_missing_evidence_gives_no_statement(judge, name):
    make, words = UNPROVEN[name]
    record = judge(make())
    assert record.verdict == "no-statement"
    assert words in text(record, "doubt")
    assert not text(record, "fault")


NO_NAME = "No single known fault"
FAULTY = {
    "stuck off": (lambda: with_diodes(states=USUAL.states & (DIODE != 12)), "diode 12 stuck off"),
    "stuck on": (lambda: with_diodes(states=USUAL.states | (DIODE == 1)), "diode 1 stuck on"),
    "stuck, with too few knots": (
        lambda: with_diodes(states=USUAL.states & (DIODE != 5)).with_keys(knots=3),
        "diode 5 stuck off",
    ),
    "two stuck": (lambda: with_diodes(states=USUAL.states & ~np.isin(DIODE, [5, 9])), NO_NAME),
    "inverted": (lambda: with_diodes(states=~USUAL.states), "on and off exchanged"),
    "weak bias": (lambda: with_diodes(on=150), "too little bias current"),
    "other diodes": (lambda: with_diodes(capacitance=1e-13), "off_capacitance is about 0.1 pF"),
    "one other diode": (
        lambda: with_diodes(capacitance=5e-14 * (1 + 3 * (DIODE == 7))),
        "diode 7 unlike",
    ),
    "reversed": (lambda: measured(observed()[[0, *DIODE[::-1]]]), "from the wrong end"),
    "pad left out": (lambda: through(10, fitted=False), "level error of +10."),
    "a little too strong": (lambda: measured(1.3 * observed()), "level error of +2."),
    "observer moved": (lambda: measured(observed(moved=(0, 0.03))), "not where the plan says"),
    "another wire": (lambda: measured(observed()).with_keys(length="330 mm"), NO_NAME),
    "no bias": (lambda: measured(np.full(13, observed()[0])), "diodes that do not switch"),
    "noise only": (lambda: measured(np.zeros(13)), "observer that receives nothing"),
}


@pytest.mark.parametrize("name", FAULTY)
def test_a_fault_fails_and_gets_its_own_name_or_none(judge, name):
    make, words = FAULTY[name]
    record = judge(make())
    assert record.verdict == "fail"
    assert words in " ".join(finding.opinion for finding in record.findings)


def test_a_stuck_diode_withholds_a_pass_however_wide_the_tolerance(judge):
    made = with_diodes(states=USUAL.states & (DIODE != 12))
    record = judge(made.with_keys(level_tolerance="6 dB", phase_tolerance="40 deg"))
    assert record.verdict == "no-statement"
    assert "diode 12 stuck off" in text(record, "doubt")


def test_a_known_field_of_zeros_is_refused(judge):
    with pytest.raises(UsageError, match=r"zero throughout"):
        judge(with_known(slice(None), 0))
