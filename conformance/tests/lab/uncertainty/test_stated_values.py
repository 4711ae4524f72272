"""Repeated readings in a budget must agree with the value that is in use."""

import numpy as np
import pytest
from benches import balance
from benches.bench import Bench, touchstone

FREQUENCY = np.linspace(1e6, 3e6, 5)
IMPEDANCE = 0.03 + 2j * np.pi * FREQUENCY * 897e-9
LOOP = Bench(
    keys={
        "procedure": "loop-inductance",
        "recording": "loop.s1p",
        "loop_radius": "160 mm",
        "wire_radius": "2 mm",
        "band": ["1 MHz", "3 MHz"],
        "tolerance": "3 %",
    },
    files={"loop.s1p": touchstone(FREQUENCY, (IMPEDANCE - 50) / (IMPEDANCE + 50))},
)


def with_readings(readings, unit, applies_to, **keys):
    line = {"source": "tape", "readings": [f"{number} {unit}" for number in readings]}
    line |= {"applies_to": applies_to} if applies_to else {}
    return LOOP.with_keys(uncertainty=[line, {"source": "analyser", "standard": "0.2 %"}], **keys)


@pytest.mark.parametrize(
    "bench",
    [
        with_readings([170.1, 169.9, 170.2], "mm", "loop_radius"),
        with_readings([17.0, 17.05], "cm", "Loop-Radius"),
        with_readings([4.01, 3.99, 4.0], "mm", "wire_radius"),
        with_readings([8.1, 7.9, 8.0], "nH", "fixture_inductance"),
        with_readings([950, 951, 949], "nH", None),
        with_readings([160.1, 159.9, 160], "mm", "loop_radius", loop_radius="170 mm"),
    ],
    ids=["radius", "two readings", "a diameter", "a default", "the result", "a false failure"],
)
def test_readings_that_contradict_the_value_in_use_give_no_statement(judge, bench):
    found = judge(bench)
    assert (found.verdict, found.results[0].decisions) == ("no-statement", [])
    assert 'The readings of "tape" average' in found.findings[0].fact
    assert not any(finding.kind == "fault" for finding in found.findings)


@pytest.mark.parametrize(
    "bench",
    [
        with_readings([159.8, 160.3, 159.9], "mm", "loop_radius"),
        with_readings([897.5, 896.1, 897.0, 896.6], "nH", None),
        with_readings([0.51, 0.55, 0.49], "%", None),
    ],
    ids=["radius", "the result", "deviations"],
)
def test_readings_that_agree_pass(judge, bench):
    assert judge(bench).verdict == "pass"


def test_an_offset_that_rounding_explains_joins_the_budget(judge):
    found = judge(with_readings([160.4, 160.4, 160.4], "mm", "loop_radius"))
    lines = {line.source: line for line in found.results[0].budget.contributions}
    assert found.verdict == "pass"
    assert lines["tape, offset of the mean from loop_radius"].standard == pytest.approx(0.4)


def balun_with_readings(readings, unit, applies_to):
    line = {"source": "repeats", "readings": [f"{number} {unit}" for number in readings]}
    budget = [*balance.BUDGET, line | {"applies_to": applies_to}]
    return balance.bench(balance.transformer(), uncertainty=budget)


@pytest.mark.parametrize(
    ("readings", "unit", "applies_to", "verdict"),
    [
        ([0.02, -0.01, 0.01], "dB", "amplitude_imbalance", "pass"),
        ([2.01, 1.99, 2.0], "dB", "amplitude_imbalance", "no-statement"),
        ([-3.11, -3.1, -3.12], "dB", "first_arm", "pass"),
        ([0.1, 0.2, 0.0], "deg", "phase_difference", "pass"),
        ([179.9, -179.9, 180.0], "deg", "phase_difference", "pass"),
        ([165.1, 164.9, 165.0], "deg", "phase_difference", "no-statement"),
    ],
    ids=["level", "another level", "an arm's level", "phase error", "wrapped", "another phase"],
)
def test_readings_of_a_level_or_a_phase(judge, readings, unit, applies_to, verdict):
    assert judge(balun_with_readings(readings, unit, applies_to)).verdict == verdict
