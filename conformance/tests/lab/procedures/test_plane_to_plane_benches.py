"""The verdict of `plane-to-plane` on benches that do not use its model."""

import numpy as np
import pytest
from benches.bench import noise
from benches.plane_to_plane import LIGHT_SPEED, Scanner, beam, dipoles, nec_array
from nearfield_conformance.errors import UsageError

WIDEBAND = Scanner(columns=15, rows=15)
ONE_TONE = WIDEBAND.but(frequency=(10e9,))
ARRAY = ONE_TONE.but(source=dipoles(4, 0.015))
NEAR, FAR = ONE_TONE.read(0.05), ONE_TONE.read(0.1)


def said(measurement, kind):
    return " ".join(finding.text for finding in measurement.findings if finding.kind == kind)


SOUND = {
    "wideband": WIDEBAND,
    "no noise": ONE_TONE.but(noise=0),
    "much noise": ONE_TONE.but(noise=3e-3),
    "a strong field at the edges": ARRAY,
    "a null in the middle": ARRAY.but(source=dipoles(4, 0.015, odd=True), columns=21),
    "a coarse grid that the beam allows": ONE_TONE.but(step=0.02),
    "nec2c": ONE_TONE.but(source=nec_array),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_scanner_passes(judge, name):
    measurement = judge(SOUND[name].bench())
    assert measurement.verdict == "pass", measurement.findings


BEYOND_THE_METHOD = {
    "too small a scan": (
        ARRAY.but(source=dipoles(1, 0.01), columns=9, rows=9, far=0.25),
        "do not show a fault",
    ),
    "too coarse a grid": (ARRAY.but(step=0.03), "do not show a fault"),
    "too close to the source": (
        ARRAY.but(near=0.003, source=dipoles(3, 0.02)),
        "do not show a fault",
    ),
    "a beam that keeps its shape": (
        ONE_TONE.but(source=beam(0.15), step=0.04, noise=3e-3),
        "whole wavelengths",
    ),
}


@pytest.mark.parametrize("name", BEYOND_THE_METHOD)
def test_the_methods_own_error_gives_no_statement(judge, name):
    scanner, words = BEYOND_THE_METHOD[name]
    measurement = judge(scanner.bench())
    assert measurement.verdict == "no-statement"
    assert words in said(measurement, "doubt")


def with_backlash(scanner):
    alternate_rows = np.resize([2.5e-3, -2.5e-3], scanner.rows)[:, None, None] * [1, 0, 0]
    return scanner.bench(scanner.read(0.05, alternate_rows), scanner.read(0.1, alternate_rows))


def with_longer_cable(scanner):
    delay = np.exp(-2j * np.pi * np.array(scanner.frequency) * 2e-3 / LIGHT_SPEED)
    return scanner.bench(far=scanner.read(0.1) * delay[:, None, None])


def compressed(readings):
    return readings / np.sqrt(1 + np.abs(readings / 0.1) ** 2)


# The words that must name the fault, and its bench.
FAULTS = {
    "the planes lie 80.5 mm apart": lambda: ONE_TONE.bench(far=ONE_TONE.read(0.1305)),
    "the planes lie 19.5 mm apart": lambda: ONE_TONE.bench(far=ONE_TONE.read(0.0695)),
    "the planes lie 52.0 mm apart": lambda: ARRAY.bench(far=ARRAY.read(0.102)),
    "length changed by +2.0 mm between the scans.": lambda: with_longer_cable(WIDEBAND),
    "cannot tell them apart": lambda: with_longer_cable(ONE_TONE),
    "shifted by -12.0 mm along x": lambda: ONE_TONE.bench(far=ONE_TONE.read(0.1, [0.012, 0, 0])),
    "backlash along x": lambda: with_backlash(ARRAY.but(columns=21, rows=21)),
    "runs backwards": lambda: WIDEBAND.bench(WIDEBAND.read(0.1), WIDEBAND.read(0.05)),
    "far scan holds only noise": lambda: ONE_TONE.bench(far=0 * FAR),
    "near scan holds only noise": lambda: ONE_TONE.bench(near=0 * NEAR),
}
UNKNOWN_FAULTS = {
    "compression": lambda: ONE_TONE.bench(compressed(NEAR), compressed(FAR)),
    "echo": lambda: ONE_TONE.bench(far=FAR + 0.2 * ONE_TONE.read(0.3)),
    "drift within a scan": lambda: ONE_TONE.bench(
        far=FAR * np.exp(1j * np.linspace(0, 1, FAR.size).reshape(FAR.shape))
    ),
    "another source's file": lambda: ONE_TONE.bench(far=ARRAY.read(0.1)),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_fails_with_its_own_name(judge, words):
    measurement = judge(FAULTS[words]())
    assert measurement.verdict == "fail"
    assert words in said(measurement, "fault")


@pytest.mark.parametrize("name", UNKNOWN_FAULTS)
def test_an_unknown_fault_fails_without_a_name(judge, name):
    measurement = judge(UNKNOWN_FAULTS[name]())
    assert measurement.verdict == "fail"
    assert "point to" not in said(measurement, "fault")


@pytest.mark.parametrize("kind", ["dead", "frozen"])
def test_a_stretch_outside_the_window_withholds_the_pass(judge, kind):
    def spoil(near, far):
        far[0, 1, 4:11] = far[0, 1, 3] * (kind == "frozen")
        return near, far

    measurement = judge(ONE_TONE.bench(then=spoil))
    assert measurement.verdict == "no-statement"
    assert "the far scan has a" in said(measurement, "doubt")


def test_leakage_alone_does_not_pass(judge):
    """At a distance of one wavelength, a constant looks like a plane wave."""
    leakage = np.full(NEAR.shape, 0.01)
    measurement = judge(ONE_TONE.but(far=0.08).bench(leakage, leakage))
    assert measurement.verdict == "no-statement"
    assert "much the same everywhere" in said(measurement, "doubt")


def test_a_copied_scan_is_refused(judge):
    with pytest.raises(UsageError, match="one recording twice"):
        judge(ONE_TONE.bench(then=lambda near, far: (near, near)))


@pytest.mark.parametrize(("plane", "row"), [(0, 7), (1, 4)], ids=["near", "far"])
def test_one_dead_row_that_looks_like_a_null_withholds_the_pass(judge, plane, row):
    scanner = ARRAY.but(columns=25, rows=25, noise=4e-3)

    def drop(*planes):
        planes[plane][:, row] = noise(np.random.default_rng(5), 4e-4, planes[plane][:, row].shape)
        return planes

    measurement = judge(scanner.bench(then=drop))
    assert measurement.verdict not in ("pass", "conditional-pass")
    assert f"Row {row + 1} of the" in said(measurement, "doubt")
