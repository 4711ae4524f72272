"""A copied recording is refused and a frozen one withheld, while sound ones are left alone."""

import numpy as np
import pytest
from benches.bench import NOTICE, Bench, noise, table, touchstone, two_port
from nearfield.instruments import Trace
from nearfield_conformance import certify
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.plans.integrity import frozen_stretch

FREQUENCY = np.linspace(1e6, 100e6, 101)
KEYS = {
    "procedure": "balance",
    "port": "sum",
    "recording": ["a.s2p", "b.s2p"],
    "band": ["1 MHz", "100 MHz"],
    "amplitude_tolerance": "0.5 dB",
    "phase_tolerance": "3 deg",
    "uncertainty": [
        {"source": "magnitude", "standard": "0.03 dB"},
        {"source": "phase", "standard": "0.2 deg"},
    ],
}


def arm(seed, standard=2e-4, delay=2e-9, ripple=0.0):
    clean = 0.68 * np.exp(-2j * np.pi * FREQUENCY * delay) * (1 + ripple * np.cos(FREQUENCY / 4e5))
    return clean + noise(np.random.default_rng(seed), standard, FREQUENCY.size)


def as_table(values, decimals):
    level, phase = 20 * np.log10(np.abs(values)), np.angle(values, deg=True)
    columns = {
        "S21 magnitude [dB]": level.round(decimals),
        "S21 phase [deg]": phase.round(decimals),
    }
    return table({"frequency [Hz]": FREQUENCY} | columns)


def in_one_file(first, second):
    s = np.full((FREQUENCY.size, 3, 3), 0.01, complex)
    s[:, 1, 0], s[:, 2, 0] = first, second
    return Bench(keys=KEYS | {"recording": "a.s3p"}, files={"a.s3p": touchstone(FREQUENCY, s)})


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("./A.s2p", None),
        ("b.s2p", "! saved again\n" + two_port(FREQUENCY, arm(1))),
        ("b.s2p", two_port(FREQUENCY, arm(1), s11=0.02)),
        ("b.s2p", two_port(FREQUENCY, -arm(1))),
        ("b.s2p", two_port(FREQUENCY, -0.99j * arm(1))),
        ("b.csv", as_table(arm(1), decimals=3)),
    ],
    ids=["another spelling", "another comment", "one trace", "negated", "scaled", "another format"],
)
def test_a_copy_is_refused(judge, name, text):
    files = {"a.s2p": two_port(FREQUENCY, arm(1))} | ({name: text} if text else {})
    with pytest.raises(UsageError, match="one recording twice"):
        judge(Bench(keys=KEYS | {"recording": ["a.s2p", name]}, files=files))


def test_a_doubled_column_is_refused_unless_it_is_a_simulation_without_noise(judge, tmp_path):
    with pytest.raises(UsageError, match=r"S31 of a\.s3p is a copy of S21"):
        judge(in_one_file(arm(1), arm(1)))
    ideal = in_one_file(arm(1, 0), arm(1, 0))
    assert judge(ideal).verdict == "pass"
    plan = ideal.with_files({"a.s3p": ideal.files["a.s3p"].replace(NOTICE, "")}).write(tmp_path)
    assert certify(plan).passed  # the plan says that it is simulated
    plan.write_text(plan.read_text("utf-8").replace("simulated = true", ""), "utf-8")
    with pytest.raises(UsageError, match="is a copy"):
        certify(plan)


@pytest.mark.parametrize(
    "shared",
    [{}, {"standard": 1e-6}, {"delay": 350e-9}, {"ripple": 0.02}],
    ids=["noise", "quiet", "long cable", "common ripple"],
)
def test_two_recordings_of_like_arms_are_no_copies(judge, shared):
    tilt = 1 + 0.003 * FREQUENCY / FREQUENCY[-1] if "ripple" in shared else 1
    assert judge(in_one_file(arm(1, **shared), tilt * arm(2, **shared))).verdict == "pass"


def test_noise_that_a_calibration_gives_both_arms_makes_no_copy(judge):
    of_calibration = 1 + noise(np.random.default_rng(3), 2e-3, FREQUENCY.size)
    arms = arm(1, 3e-5) * of_calibration, 0.99 * arm(2, 3e-5) * of_calibration
    assert judge(in_one_file(*arms)).verdict == "pass"


def test_a_frozen_stretch_gives_no_statement(judge):
    first, second = arm(1), arm(2)
    first[40:], second[40:] = first[40], second[40]
    found = judge(in_one_file(first, second))
    assert found.verdict == "no-statement"
    assert "repeats one value from 40.6 MHz to 100 MHz" in found.findings[0].text
    below = in_one_file(first, second).with_keys(band=["1 MHz", "39 MHz"])
    assert judge(below).verdict == "pass"


@pytest.mark.parametrize("decimals", [1, 2, 3])
@pytest.mark.parametrize("standard", [0, 1e-4, 1e-3, 1e-2, 0.1])
def test_rounding_is_not_taken_for_freezing(decimals, standard):
    random, x = np.random.default_rng(0), np.linspace(-1, 1, 1601)
    for curvature in np.geomspace(1e-3, 30, 40):
        level = -3 - curvature * x**2 + random.normal(0, standard, x.size)
        phase = (40 + curvature * x + random.normal(0, 6.6 * standard, x.size)).round(decimals - 1)
        polar = 10 ** (level.round(decimals) / 20) * np.exp(1j * np.radians(phase))
        assert frozen_stretch(Trace("S21", x, level.round(decimals), "dB"), False) is None
        assert frozen_stretch(Trace("S21", x, polar, ""), True) is None


def test_one_complex_value_throughout_is_frozen_unless_it_is_simulated():
    trace = Trace("S21", FREQUENCY, np.full(FREQUENCY.size, 0.7 - 0.1j), "")
    assert frozen_stretch(trace, is_simulated=False)
    assert frozen_stretch(trace, is_simulated=True) is None
