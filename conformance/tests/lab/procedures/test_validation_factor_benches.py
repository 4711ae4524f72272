"""The validation factor, on a large loop from nec2c."""

import numpy as np
import pytest
from benches.bench import NOTICE, noise, table, two_port
from benches.validation_factor import FREQUENCY, TABLE_FREQUENCY, bench, current, decibels, nominal
from nearfield_conformance import certify
from nearfield_conformance.errors import UsageError

LINEAR = np.linspace(9e3, 30e6, 401)
SPOTS = 1e6 * np.array([0.009, 0.1, 1, 2, 5, 10, 15, 20, 25, 30])


def said(record, kind):
    return " ".join(finding.text for finding in record.findings if finding.kind == kind)


SOUND = {
    "turned dipole, without noise": lambda: bench(current(turn=90.0), floor=0),
    "4 m": lambda: bench(current(diameter=4.0), diameter=4.0, floor=1e-7),
    "linear sweep, realistic noise": lambda: bench(current(LINEAR), LINEAR, floor=1e-6),
    "spot frequencies on a receiver": lambda: bench(current(SPOTS), SPOTS, saved="dBuV"),
    "averaged": lambda: bench(current(), floor=5e-6, saved="dB", smooth=16),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_loop_passes(judge, name):
    record = judge(SOUND[name]())
    assert record.verdict == "pass"
    assert not said(record, "warning")


FAULTS = {
    "a wrong or open slit resistor": lambda: current(slits=(100, 100)),
    "a low or shorted slit resistor": lambda: current(slits=(25, 25)),
    "a resistive joint": lambda: current(joint=2.0),
    "+10.0 dB off throughout": lambda: current() / 10**0.5,
    "a cable whose loss": lambda: current() * 10 ** (-0.2 * np.sqrt(FREQUENCY / 30e6)),
    "a resonance": lambda: current() * (1 - 0.5 / (1 + 1j * (FREQUENCY - 12e6) / 2e6)),
    "No single known fault": lambda: current() * (1 + 0.3 * np.sin(FREQUENCY / 2e6)),
    "Almost no signal": lambda: 0 * current(),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_fails_under_its_own_name(judge, words):
    record = judge(bench(FAULTS[words]()))
    assert record.verdict == "fail"
    assert [other for other in FAULTS if other in said(record, "fault")] == [words]


def test_noise_far_below_the_nominal_reading_fails_without_a_name(judge):
    record = judge(bench(0 * current(), floor=2e-5))
    assert record.verdict == "fail"
    assert "point to" not in said(record, "fault")


@pytest.mark.parametrize(
    ("frequency", "floor", "averages"),
    [(FREQUENCY, 3e-5, 1), (LINEAR, 3e-4, 1), (SPOTS, 1e-4, 1), (FREQUENCY, 1e-4, 100)],
    ids=["top of the band", "whole band", "spot frequencies", "averaged"],
)
def test_a_sound_loop_in_the_noise_gets_no_statement(judge, frequency, floor, averages):
    record = judge(bench(current(frequency), frequency, floor, saved="dB", smooth=averages))
    assert record.verdict == "no-statement"
    assert "cannot be told from noise" in said(record, "doubt")


def test_noise_is_seen_through_smoothing(judge):
    random = np.random.default_rng(0)
    level = decibels(2 * current(LINEAR) + noise(random, 3e-5, LINEAR.size))
    smoothed = np.convolve(np.pad(level, 4, mode="reflect"), np.ones(9) / 9, "valid")
    made = bench(10 ** (smoothed / 20) / 2, LINEAR, floor=0, saved="dB")
    assert judge(made).verdict == "no-statement"


def test_a_noisy_position_does_not_hide_a_faulty_one(judge):
    faulty = {"second.s2p": two_port(FREQUENCY, current())}  # 6 dB too weak
    made = bench(current(), floor=1e-4).with_files(faulty)
    record = judge(made.with_keys(recording=["loop.s2p", "second.s2p"]))
    assert [result.verdict for result in record.results] == [None, "fail"]


def test_what_is_no_recording_of_a_loop_gets_no_statement(judge):
    made = bench(current())
    files = {
        "stronger than a loop can give": {"through.s2p": two_port(FREQUENCY, 0.98)},
        "recorded at 75 ohm": {"75.s2p": made.files["loop.s2p"].replace("R 50", "R 75")},
    }
    for words, file in files.items():
        record = judge(made.with_files(file).with_keys(recording=list(file)))
        assert record.verdict == "no-statement"
        assert words in said(record, "doubt")


def test_the_table_itself_gets_no_statement_unless_it_is_a_simulation(tmp_path):
    copied = table({"frequency [Hz]": TABLE_FREQUENCY, "S21 [dB]": 6.02 - nominal()})
    plan = (
        bench(current()).with_files({"a.csv": copied}).with_keys(recording="a.csv").write(tmp_path)
    )
    (simulated,) = certify(plan).measurements
    for file in tmp_path.iterdir():
        text = file.read_text("utf-8").replace(NOTICE, "").replace("simulated = true", "")
        file.write_text(text, "utf-8")
    (unmarked,) = certify(plan).measurements
    assert (simulated.verdict, unmarked.verdict) == ("pass", "no-statement")
    assert "follows the nominal table" in said(simulated, "warning")
    assert "follows the nominal table" in said(unmarked, "doubt")


def test_a_reflection_is_refused(judge):
    reflection = table({"frequency [Hz]": FREQUENCY, "S33 [dB]": np.linspace(-67, -70, 101)})
    with pytest.raises(UsageError, match="S33, a reflection"):
        judge(bench(current(), saved="dB").with_files({"loop.csv": reflection}))


@pytest.mark.parametrize(("saved", "noise"), [("s2p", 1e-7), ("dBuV", "0.1 uV")])
def test_a_pad_magnifies_the_noise_on_the_readings(judge, saved, noise):
    """The receiver's source gives 1 V into 50 ohm, so its volts are the analyser's S21."""
    line = {"source": "noise", "standard": noise, "applies_to": "readings", "noise": True}
    made = bench(0.1 * current(turn=45.0), floor=0, saved=saved, uncertainty=[line])
    made = made.with_files({"pad.s2p": two_port(FREQUENCY, 0.1)})
    (result,) = judge(
        made.with_keys(correction=[{"kind": "attenuator", "file": "pad.s2p"}])
    ).results
    read = 0.2 * np.abs(current(turn=45.0))
    assert result.expanded == pytest.approx(2 * 8.686 * 1e-7 / read, rel=1e-3)


@pytest.mark.parametrize("name", ["loss", "table", "nominal", "probe", "validation_factor"])
def test_each_name_takes_a_line_in_decibels(judge, name):
    budget = [
        {"source": "analyser", "standard": "0.04 dB"},
        {"source": "other", "standard": "0.03 dB", "applies_to": name},
    ]
    (result,) = judge(bench(current(), uncertainty=budget)).results
    assert result.expanded[0] == pytest.approx(0.1, rel=1e-3)


def test_a_line_on_the_readings_reaches_every_position(judge):
    line = {"source": "noise", "standard": 1e-7, "applies_to": "readings", "noise": True}
    second = {"second.s2p": two_port(SPOTS, 2 * current(SPOTS, turn=45.0))}
    made = bench(current(), uncertainty=[line]).with_files(second)
    record = judge(made.with_keys(recording=["loop.s2p", "second.s2p"]))
    assert [result.verdict for result in record.results] == ["pass", "pass"]
