"""The loop in a TEM cell, on a loop from nec2c."""

import numpy as np
import pytest
from benches.tem_cell import BUDGET, bench, diode_bench, loop, outputs
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.tem_cell.diagnosis.evidence import silent_cross_response

FREQUENCY = np.linspace(10e6, 120e6, 12)
WIDE = np.linspace(20e6, 260e6, 13)
# Degrees from square, in the H and in the E position.
TURNS = (0.8, -0.8)


def readings(frequency=FREQUENCY, radius=0.05, turns=TURNS, walls=0.0, **chain):
    return outputs(loop(frequency, radius, turns=turns, walls=walls), frequency, **chain)


def analysed(values, frequency=FREQUENCY, **keys):
    return bench(values, frequency, **keys)


def said(record, kind):
    return " ".join(finding.text for finding in record.findings if finding.kind == kind)


def result(record, name):
    (found,) = (result for result in record.results if result.name == name)
    return found


SOUND = {
    "four files, between walls": lambda: analysed(readings(walls=0.33), saved="s2p"),
    "levels only, noisy": lambda: analysed(readings(), saved="dB", floor=3e-6),
    "80 mm at 75 ohm": lambda: analysed(
        readings(radius=0.08, ohms=75, load=300.0, septum=0.6),
        ohms=75,
        floor=0,
        line_impedance="75 ohm",
        loop_radius="80 mm",
        load="300 ohm",
        septum_distance="600 mm",
    ),
    "half the cell": lambda: analysed(readings(walls=0.2, septum=0.2), septum_distance="200 mm"),
    "GTEM": lambda: analysed(readings(WIDE), WIDE, critical_load_tolerance=None),
    "diodes": lambda: diode_bench(readings(), FREQUENCY, watts=100),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_loop_passes(judge, name):
    assert judge(SOUND[name]()).verdict == "pass"


def echo(size):
    late = size * np.exp(-2j * np.pi * FREQUENCY * 8e-9)
    return np.array([1 - late, 1 + late])[:, None]


FAULTS = {
    "loads at both gaps": lambda: readings(load=50.0),
    "a bad joint": lambda: readings(series=(0, 100)),
    "a leak of": lambda: readings(leak=(1 / 400, 0)),
    "stray capacitance": lambda: readings(capacitance=(0.3e-12, 5e-12)),
    "capacitance across both gaps": lambda: readings(capacitance=(5e-12, 5e-12)),
    "one arm of the hybrid": lambda: readings(arm=0.7),
    "unequal cables": lambda: readings(arm=np.exp(-2j * np.pi * FREQUENCY * 0.8e-9)),
    "a loop_radius other": lambda: readings(radius=0.08),
    "a standing wave": lambda: readings() * echo(0.4),
    "are exchanged": lambda: readings()[::-1],
    "sum output carries no signal": lambda: readings() * [[0], [1]],
    "Neither output carries a signal": lambda: 0 * readings(),
    "none is named": lambda: readings(radius=0.043),  # which a level error explains as well
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_fails_under_its_own_name(judge, words):
    record = judge(analysed(FAULTS[words]()))
    assert record.verdict == "fail"
    assert [other for other in FAULTS if other in said(record, "fault")] == [words]


def with_a_mode():
    """A resonance of the cell at 240 MHz doubles its field there."""
    return readings(WIDE) * (1 + 1 / (1 + 1j * (WIDE - 240e6) / 1e6))


UNDECIDED = {
    "diodes at 10 mW": (lambda: diode_bench(readings(), FREQUENCY, watts=0.01), "detector's floor"),
    "a noisy analyser": (lambda: analysed(readings(), floor=2e-4), "detector's floor"),
    "a higher mode": (lambda: analysed(with_a_mode(), WIDE), "higher modes"),
    "a crowded cell": (
        lambda: analysed(readings(walls=0.115, septum=0.115), septum_distance="115 mm"),
        "disturbs the cell's field",
    ),
    "the walls hide a weak output": (
        lambda: analysed(
            readings(walls=0.14, septum=0.14) * [[1], [0.8]], septum_distance="140 mm"
        ),
        "disturbs the cell's field",
    ),
    "one position twice": (lambda: analysed(readings()[[0, 0]]), "in the H position"),
}


@pytest.mark.parametrize("name", UNDECIDED)
def test_missing_evidence_gives_no_statement(judge, name):
    make, words = UNDECIDED[name]
    record = judge(make())
    assert record.verdict == "no-statement"
    assert words in said(record, "doubt")


BROKEN = {
    "weak diodes": lambda: diode_bench(readings(series=(0, 100)), FREQUENCY, watts=0.1),
    "dead diodes": lambda: diode_bench(0 * readings(), FREQUENCY),
    "beyond the cut-off": lambda: analysed(readings(WIDE, series=(0, 100)), WIDE),
    "in a GTEM": lambda: analysed(with_a_mode(), WIDE, cutoff="1 GHz"),
    "a crowded cell": lambda: analysed(
        readings(walls=0.14, septum=0.14, load=50.0), septum_distance="140 mm"
    ),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_plain_fault_fails_even_where_some_evidence_is_missing(judge, name):
    assert judge(BROKEN[name]()).verdict == "fail"


def test_a_reading_below_the_floor_is_an_interval_from_zero(judge):
    record = judge(diode_bench(readings(turns=(0.0, 0.0), arm=1.0), FREQUENCY, watts=10))
    assert record.verdict == "pass"
    assert result(record, "h_in_e").interval(0)[0] <= 0


def test_a_misalignment_hardly_adds_to_a_cross_response_in_quadrature(judge):
    square = {"turns": (0.0, 0.0), "frequency": FREQUENCY[:2]}
    alignment = [line for line in BUDGET if line["source"] == "alignment"]

    def expanded(arm):
        made = analysed(readings(arm=arm, **square), FREQUENCY[:2], floor=0, uncertainty=alignment)
        return result(judge(made), "h_in_e").expanded[0]

    # 0.5 degrees is 0.873 %, and U is 2/sqrt(3) of that.
    assert expanded(arm=1.04) == pytest.approx(1.008, rel=0.01)
    assert expanded(arm=np.exp(0.04j)) < 0.2


def test_every_file_is_checked(judge):
    made = analysed(readings(), saved="s2p")
    with pytest.raises(UsageError, match=r"75 ohm in e2\.s2p"):
        judge(made.with_files({"e2.s2p": made.files["e2.s2p"].replace("R 50", "R 75")}))
    with pytest.raises(UsageError, match="is a copy"):
        judge(made.with_files({"e2.s2p": made.files["h1.s2p"]}))
    with pytest.raises(UsageError, match="a reflection"):
        judge(analysed(readings(), traces=["S21", "S11"]))


def test_an_unplugged_output_is_no_perfect_rejection(judge):
    """Only a simulation can be so ideal, and there it is a warning."""
    found = judge(analysed(readings() * np.eye(2)[:, :, None], saved="s2p", floor=2e-8))
    assert "over 70 dB below" in said(found, "warning")
    (of_a_recording,) = silent_cross_response(np.full((2, 5), 1e-5), is_simulated=False)
    (in_more_noise,) = silent_cross_response(np.full((2, 5), 1e-3), is_simulated=False)
    assert (of_a_recording.kind, in_more_noise.kind) == ("doubt", "warning")


def test_the_critical_loads_tolerance_may_be_in_ohm(judge):
    found = result(judge(analysed(readings(), critical_load_tolerance="50 ohm")), "critical_load")
    assert (found.verdict, found.unit, found.upper[0]) == ("pass", "ohm", 50)
