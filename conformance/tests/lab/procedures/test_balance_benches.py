"""Balance, on simulated circuits that share nothing with the procedure."""

import numpy as np
import pytest
from benches.balance import FREQUENCY, behind, bench, cable, guanella, resistive, transformer
from benches.bench import touchstone
from nearfield_conformance.errors import UsageError

BALUN = transformer()
FEW = np.geomspace(1e6, 60e6, 4)


def result(record, name):
    (found,) = (result for result in record.results if result.name == name)
    return found


def said(record, kind):
    return " ".join(finding.text for finding in record.findings if finding.kind == kind)


SOUND = {
    "guanella in two files": lambda: bench(guanella(), files=2),
    "resistive splitter": lambda: bench(resistive(), port="sum"),
    "75 ohm": lambda: bench(transformer(ohms=75), ohms=75),
    "four points without noise": lambda: bench(transformer(FEW), FEW, floor=0),
    "smoothed, behind cables": lambda: bench(
        behind(BALUN, cable(2), cable(2), cable(5)), floor=2e-3, smooth=9
    ),
    "active, as the plan says": lambda: bench(behind(BALUN, common=3), max_gain="12 dB"),
    "lossy, as the plan says": lambda: bench(
        behind(BALUN, common=0.008), floor=1e-6, max_insertion_loss="45 dB"
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_device_passes(judge, name):
    assert judge(SOUND[name]()).verdict == "pass"


def test_the_insertion_loss_is_reported_and_may_be_limited(judge):
    splitter = bench(resistive(), port="sum")
    loss = result(judge(splitter), "insertion_loss")
    # Each arm gets half the voltage, so both together get half the power.
    assert loss.value == pytest.approx([3.01] * FREQUENCY.size, abs=0.02)
    assert loss.expanded[0] == pytest.approx(0.06)
    assert loss.verdict is None
    assert judge(splitter.with_keys(max_insertion_loss="1 dB")).verdict == "fail"


def test_a_pad_without_a_correction_passes_with_a_warning(judge):
    record = judge(bench(behind(BALUN, common=10 ** (-10 / 20))))
    assert record.verdict == "pass"
    assert "insertion loss reaches 10." in said(record, "warning")


def test_the_leakage_of_a_near_perfect_balun_may_be_zero(judge):
    record = judge(bench(transformer(stray=(1e-12, 1e-12)), max_leakage="1 %"))
    low, high = result(record, "leakage").interval(0)
    assert record.verdict == "pass"
    assert low == 0
    # Half of 0.03 dB is 0.173 %, and so is half of 0.2 degrees. Rayleigh's 97.7 % is 2.75 of those.
    assert high == pytest.approx(2.75 * 0.1735, rel=0.1)


FAULTS = {
    "second arm is 1 dB weaker": lambda: behind(BALUN, second=10 ** (-1 / 20)),
    "first arm is longer by about 3 m": lambda: behind(BALUN, first=cable(3)),
    "choking inductance": lambda: guanella(choke=10e-6),
    "0 degree splitter": lambda: transformer(in_phase=True),
    "No single known fault": lambda: behind(BALUN, first=0.89 * cable(0.05)),
    "first arm carries no signal": lambda: behind(BALUN, first=0),
    "Neither arm carries a signal": lambda: 0 * BALUN,
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_fails_under_its_own_name(judge, words):
    record = judge(bench(FAULTS[words]()))
    assert record.verdict == "fail"
    assert [other for other in FAULTS if other in said(record, "fault")] == [words]


def test_one_bad_sample_gets_no_name(judge):
    record = judge(bench(behind(BALUN, first=np.where(np.arange(FREQUENCY.size) == 20, 0.8, 1))))
    assert record.verdict == "fail"
    assert "point to" not in said(record, "fault")


@pytest.mark.parametrize(
    ("common", "words"),
    [(10 ** (-30 / 20), "may be crosstalk"), (2**0.5, "No passive device")],
    ids=["crosstalk", "two throughs"],
)
def test_balanced_arms_at_an_unlikely_level_get_no_statement(judge, common, words):
    record = judge(bench(behind(BALUN, common=common), floor=1e-5))
    assert record.verdict == "no-statement"
    assert words in said(record, "doubt")


def test_what_is_not_two_arms_is_refused(judge):
    splitter = bench(resistive(), port="sum")
    with pytest.raises(UsageError, match="a reflection"):
        judge(splitter.with_keys(traces=["S22", "S33"]))
    with pytest.raises(UsageError, match="one path in both directions"):
        judge(splitter.with_keys(traces=["S21", "S12"]))
    pair = bench(resistive(), port="sum", files=2)
    with pytest.raises(UsageError, match="is a copy"):
        judge(pair.with_files({"arm-2.s2p": pair.files["arm-1.s2p"]}))
    at_75_ohm = touchstone(FREQUENCY, resistive()[:, ::2, ::2], ohms=75)
    with pytest.raises(UsageError, match="the other at 75 ohm"):
        judge(pair.with_files({"arm-2.s2p": at_75_ohm}))


def test_the_tracking_of_two_files_does_not_cancel(judge):
    budget = [{"source": "analyser", "analyser": {"transmission_tracking": "0.1 dB"}}]
    found = judge(bench(BALUN, files=2, uncertainty=budget))
    two_rectangles = 0.1 * np.sqrt(2 / 3)
    assert result(found, "amplitude_imbalance").budget.standard == pytest.approx(
        two_rectangles, 0.02
    )
