"""The verdict of `reference-line` on benches that do not use its model."""

import numpy as np
import pytest
from benches.reference_line import Line, NecLine, Scanner, even_grid, probes
from nearfield_conformance.errors import UsageError

IDEAL = Scanner(points=even_grid(step=2, columns=17))
CALIBRATED = IDEAL.but(response=probes())


def said(measurement, kind):
    return " ".join(finding.text for finding in measurement.findings if finding.kind == kind)


SOUND = {
    "no noise": IDEAL.but(noise=0),
    "a coarse grid, whose error is corrected": IDEAL.but(points=even_grid(step=3, columns=13)),
    "a long scan with an echo": CALIBRATED.but(line=Line(echo=0.04j), points=even_grid(rows=15)),
    "pickup of E that an iteration would magnify": CALIBRATED.but(
        line=Line(1e9, 0.2e-3, 3e-3),
        response=probes(pickup=0.04),
        points=even_grid(step=1, rows=3),
        noise=1e-4,
    ),
    "nec2c": IDEAL.but(line=NecLine(), points=even_grid(step=1, columns=15, rows=3), noise=1e-4),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_scanner_passes(judge, name):
    measurement = judge(SOUND[name].bench())
    assert measurement.verdict == "pass", measurement.findings
    assert "the Hy probe is not checked" in said(measurement, "warning")
    e_level = next(result for result in measurement.results if result.name == "e_level")
    assert np.abs(e_level.value).max() < 0.5


def test_an_angle_of_exactly_zero_is_decided(judge):
    budget = [{"source": "receiver", "standard": "0.1 dB", "applies_to": "readings"}]
    bench = IDEAL.but(noise=0).bench().with_keys(angle_tolerance="10 deg", uncertainty=budget)
    assert judge(bench).verdict == "pass"


def read(**changes):
    return IDEAL.but(**changes).read()


# The readings of a faulty scanner, and the words that must name the fault.
FAULTS = {
    "weak probe": (read() * [1, 1, 0.7], "the Hz probe, its shield or its cable, off by -3.1 dB"),
    "dead probe": (read() * [0, 1, 1], "the Hx probe or its cable, which gives next to no signal"),
    "exchanged cables": (read()[..., ::-1], "Hx and Hz probes exchanged"),
    "height": (read(origin=(0, 0, 1.5e-3)), "a height error: the probes are about +1.5 mm"),
    "open line": (read(line=Line(echo=1)), "load reflects about 100%"),
    "shorted line": (read(line=Line(echo=-1)), "load reflects about 100%"),
    "wrong end": (IDEAL.read(turn=180), "fed from the wrong end"),
    "a file of another frequency": (read(line=Line(2e9)), "at 0.67 times the line's rate"),
    "noise only": (0 * read(), "next to nothing of the line"),
    "two probes": (read() * [1.4, 1, 0.7], "No single known fault"),
    "x axis out of scale": (IDEAL.read(IDEAL.points * [1.2, 1, 1]), "No single known fault"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_fails_with_its_own_name_or_none(judge, name):
    readings, words = FAULTS[name]
    measurement = judge(IDEAL.bench(readings))
    assert measurement.verdict == "fail"
    assert words in " ".join(finding.opinion for finding in measurement.findings)


def spoiled(lost, replacement):
    def spoil(scan):
        scan[lost] = replacement(scan)
        return scan

    return IDEAL.bench(then=spoil)


def in_amperes(response):
    return response / response.diagonal()[:, None]


# Each leaves the decided cut within its limits, or beyond them through no fault of the scanner.
NO_EVIDENCE = {
    "dead stretch": lambda: spoiled(np.s_[-3:, 4, 2], lambda scan: 0),
    "frozen stretch": lambda: spoiled(np.s_[:, 4, 1], lambda scan: scan[:, 3, 1]),
    "beyond h_tolerance": lambda: spoiled(np.s_[8, 0, 0], lambda scan: 2 * scan[8, 0, 0]),
    "phase or direction": lambda: spoiled(np.s_[8, 0, 0], lambda scan: -scan[8, 0, 0]),
    "it lacks the noise": lambda: spoiled(np.s_[..., 1], lambda scan: 0),
    "silent or frozen": lambda: spoiled(np.s_[..., 1], lambda scan: 1e-4),
    "a grid too coarse": lambda: IDEAL.but(points=even_grid(step=6, columns=9)).bench(),
    "readings unexplained": lambda: CALIBRATED.bench().with_keys(
        calibration_angles=["0 deg", "60 deg", "180 deg"]
    ),
    "the wire 3.0 mm high": lambda: CALIBRATED.but(line=Line(height=3e-3)).bench(stated=Line()),
    "read the line +3.0 dB off": lambda: IDEAL.but(
        response=in_amperes(probes()), line=Line(power=0.02)
    ).bench(stated=Line(), unit="A/m"),
    "rejects E by less": lambda: IDEAL.but(response=probes(pickup=0.2)).bench(),
}


@pytest.mark.parametrize("words", NO_EVIDENCE)
def test_without_evidence_there_is_no_statement(judge, words):
    measurement = judge(NO_EVIDENCE[words]())
    assert measurement.verdict == "no-statement"
    assert words in said(measurement, "doubt")


WELL_SHIELDED = IDEAL.but(response=probes(cross=0.005, pickup=0.005))


@pytest.mark.parametrize("gain", [0, 0.1, 0.3, 2, -1])
def test_an_hy_probe_that_changed_since_the_calibration_gets_no_pass(judge, gain):
    measurement = judge(WELL_SHIELDED.bench(WELL_SHIELDED.read() * [1, gain, 1]))
    assert measurement.verdict == "no-statement"
    assert "The Hy probe does not have the stray response" in said(measurement, "doubt")


@pytest.mark.parametrize("flaws", [0, 0.001, 0.005, 0.02])
@pytest.mark.parametrize("turn", [0, 1])
def test_a_sound_hy_probe_passes_though_the_fixture_is_askew(judge, flaws, turn):
    scanner = IDEAL.but(response=probes(1, flaws, flaws), line=Line(echo=0.03))
    assert judge(scanner.bench(scanner.read(turn=turn))).verdict == "pass"


def test_a_dead_hy_probe_that_cannot_show_is_warned_of(judge):
    scanner = IDEAL.but(response=probes(cross=0, pickup=0))
    measurement = judge(scanner.bench(scanner.read() * [1, 0, 1]))
    assert "the Hy probe is not checked" in said(measurement, "warning")


def test_another_probes_fault_is_not_laid_on_the_hy_probe(judge):
    measurement = judge(CALIBRATED.bench(CALIBRATED.read() * [0.3, 1, 1]))
    assert measurement.verdict == "fail"
    assert "Hy" not in said(measurement, "doubt")


def test_pickup_of_e_tells_a_reversed_y_axis_from_a_wrong_feed(judge):
    scanner = IDEAL.but(response=probes(pickup=0.03))
    measurement = judge(scanner.bench(scanner.read(scanner.points * [1, -1, 1])))
    opinions = " ".join(finding.opinion for finding in measurement.findings)
    assert "point to a y axis that runs backwards." in opinions


NOISY = CALIBRATED.but(line=Line(1e9), points=even_grid(step=1, rows=3), noise=5e-3)


@pytest.mark.parametrize("is_declared", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_noise_alone_fails_no_scanner(judge, seed, is_declared):
    bench = NOISY.bench(seed=seed)
    if is_declared:
        floor = 20 * np.log10(np.sqrt(2) * NOISY.noise * np.abs(NOISY.read()).max())
        receiver = {"source": "receiver", "analyser": {"noise_floor": f"{floor} dB"}}
        bench = bench.with_keys(uncertainty=[*bench.keys["uncertainty"], receiver])
    measurement = judge(bench)
    assert measurement.verdict == "no-statement"
    assert "not decided: Electric field" in said(measurement, "doubt")


@pytest.mark.parametrize(
    "readings",
    [NOISY.read() * [1, 1, 0.7], NOISY.read(turn=180)],
    ids=["weak probe", "wrong end"],
)
def test_a_fault_that_shows_through_the_noise_fails(judge, readings):
    assert judge(NOISY.bench(readings)).verdict == "fail"


def test_a_coarse_grid_does_not_excuse_a_weak_probe(judge):
    scanner = IDEAL.but(points=even_grid(step=6, columns=9))
    assert judge(scanner.bench(scanner.read() * [0.7, 1, 1])).verdict == "fail"


def test_a_probe_that_is_dead_in_the_calibration_fails(judge):
    measurement = judge(IDEAL.but(response=probes() * [[1], [0], [1]]).bench())
    assert measurement.verdict == "fail"
    assert "The Hy probe does not sense the line" in said(measurement, "fault")


def test_a_frozen_stretch_of_a_calibration_withholds_the_pass(judge):
    bench = CALIBRATED.bench()
    lines = bench.files["turned-90.csv"].splitlines()
    held = lines[-7].split(",")[4:]
    lines[-6:] = [",".join(line.split(",")[:4] + held) for line in lines[-6:]]
    measurement = judge(bench.with_files({"turned-90.csv": "\n".join(lines)}))
    assert measurement.verdict == "no-statement"
    assert '"turned-90.csv" has a frozen stretch' in said(measurement, "doubt")


def test_a_copied_calibration_and_an_empty_scan_are_refused(judge):
    bench = CALIBRATED.bench()
    with pytest.raises(UsageError, match="one recording twice"):
        judge(bench.with_files({"turned-180.csv": bench.files["turned-0.csv"]}))
    with pytest.raises(UsageError, match="zero everywhere"):
        judge(spoiled(np.s_[:], lambda scan: 0))
