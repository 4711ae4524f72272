"""The scanner over the reference line, against image theory, planted faults and a real scan."""

from functools import cache

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures import simulation
from nearfield_conformance.lab.procedures.reference_line.example import POINTS, readings, table
from nearfield_conformance.lab.procedures.reference_line.model import rotation

PROCEDURE = "reference-line"
NO_CALIBRATION = {"calibration": None, "calibration_angles": None}


@cache
def sound():
    return readings(POINTS)


def line_recording(values):
    return {"line.csv": table("", POINTS, values + simulation.noise(1, 1e-6, POINTS.shape))}


def around_filament(x, z):
    """2 pi H of 1 A along +y. A tiny offset keeps every component from being exactly zero."""
    tiny = np.full(x.shape, 1e-12)
    return np.column_stack([z, tiny, -x + tiny]) / (x**2 + z**2)[:, None]


def wire_and_image(points):
    """H of 20 mA, which is 10 mW in 50 ohm, by Ampere's law."""
    x, y, z = points.T
    filament = np.sqrt(1.437e-3**2 - 1.05e-3**2)
    h = around_filament(x, z - filament) - around_filament(x, z + filament)
    return 0.02 / (2 * np.pi) * h * np.exp(-2j * np.pi * 3e9 / 299_792_458 * y)[:, None]


def in_amperes(points, h):
    columns = {f"{axis} [m]": points[:, index] for index, axis in enumerate("xyz")}
    for name, values in h.items():
        columns |= {f"{name} real [A/m]": values.real, f"{name} imag [A/m]": values.imag}
    return simulation.csv("", columns)


def test_calibrated_probes_find_the_lines_fields(bench):
    made = bench(PROCEDURE)
    cut = np.outer(np.linspace(-0.018, 0.018, 25), [1, 0, 0]) + np.array([0, 0, 0.01255])
    h = np.linalg.norm(wire_and_image(cut), axis=1)
    assert made.value("h_level", "nominal") == pytest.approx(20 * np.log10(h), abs=0.005)
    assert made.value("h_level") == pytest.approx(20 * np.log10(h), abs=0.15)
    assert made.value("e_level") == pytest.approx(20 * np.log10(376.73 * h), abs=0.4)
    assert made.value("power_density") == pytest.approx(376.73 * h**2 / 2, rel=0.05)
    assert not made.cause
    assert len(made.outcome.plots) == 2


def test_ideal_probes_in_a_file_for_each_probe_and_plane(bench):
    files = {}
    for plane, z in enumerate(np.unique(POINTS[:, 2])):
        points = POINTS[POINTS[:, 2] == z]
        for axis, values in zip("xyz", wire_and_image(points).T, strict=True):
            files[f"{axis}{plane}.csv"] = in_amperes(points, {f"H{axis}": values})
    made = bench(PROCEDURE, files, recording=list(files), **NO_CALIBRATION)
    nominal = made.value("power_density", "nominal")
    assert made.value("power_density") == pytest.approx(nominal, rel=0.003)
    assert made.value("power_angle").max() < 0.01
    assert made.says("warning", "the Hy probe is not checked")
    # Without a calibration on the line, its power does not cancel.
    assert made.value("h_level", line_power=0.011) == pytest.approx(made.value("h_level"))


def test_the_lines_power_cancels_after_a_calibration_on_it(bench):
    made = bench(PROCEDURE)
    for model in ("measure", "nominal"):
        moved = made.value("e_level", model, line_power=0.0101) - made.value("e_level", model)
        assert moved == pytest.approx(10 * np.log10(1.01), abs=0.001)


def test_the_model_follows_other_readings_exactly_up_to_the_scans_ends(bench):
    keys = {"dynamic_range": "60 dB"}
    made = bench(PROCEDURE, **keys)
    other = bench(
        PROCEDURE, line_recording(sound() + simulation.noise(2, 1e-4, POINTS.shape)), **keys
    )
    moved = made.value("e_level", readings=other.input("readings"))
    assert moved.size == 31
    assert moved == pytest.approx(other.value("e_level"), abs=1e-8)


def test_noise_grows_in_the_curl_as_theory_says(bench):
    h = wire_and_image(POINTS)
    files = {"line.csv": in_amperes(POINTS, dict(zip(("Hx", "Hy", "Hz"), h.T, strict=True)))}
    budget = [{"source": "noise", "standard": "1e-5 A/m", "applies_to": "readings", "noise": True}]
    result = bench(PROCEDURE, files, budget, run=False, **NO_CALIBRATION).certified()[1]["e_level"]
    # Four samples, each over twice the step: s/(k step) in units of H.
    size = 10 ** (np.array(result.measured) / 20) / 376.73
    expected = 2 * 8.686 * 1e-5 / (62.875 * 1.5e-3) / size
    assert np.median(result.expanded / expected) == pytest.approx(1, abs=0.05)


def test_the_calibrations_uncertainty_is_that_of_a_least_squares_fit(bench):
    files = {}
    for seed, angle in enumerate((0, 90, 180)):
        points = POINTS[POINTS[:, 1] == 0] @ rotation(angle)
        noisy = readings(points, angle) + simulation.noise(seed, 1e-4, points.shape)
        files[f"turned-{angle:03}.csv"] = table("", points, noisy)
    made = bench(PROCEDURE, files)
    (line,) = made.outcome.uncertainty
    assert line.noise
    # The real and the imaginary part of each of the response's 18 terms, in turn.
    moves = 1e-3 * np.vstack([np.eye(18), 1j * np.eye(18)]).reshape(-1, 3, 6)
    slopes = [made.value("h_level", calibration_fit=move) - made.value("h_level") for move in moves]
    above_the_wire = 12  # the middle of the 25 decided points
    claimed = np.linalg.norm(slopes, axis=0)[above_the_wire] / 1e-3
    # Above the wire only the Hx probe reads. Its factor there is a fit to the readings of the
    # unturned scan, whose noise averages as 1/sqrt(sum of Hx^2).
    h = wire_and_image(POINTS[POINTS[:, 1] == 0])[:, 0]
    assert claimed == pytest.approx(8.686 * 1e-4 / (0.05 * np.linalg.norm(h)), rel=0.2)


# The words that the diagnosis must use, and the readings of a bench with that fault.
FAULTS = {
    "Hz probe, its shield or its cable, off by -3.0 dB": lambda: sound() * [1, 1, 0.708],
    "the Hx probe": lambda: sound() * [1.3 * np.exp(0.5j), 1, 1],
    "Hx and Hy probes exchanged": lambda: sound()[:, [1, 0, 2]],
    "a height error: the probes are about +1.": lambda: readings(POINTS + np.array([0, 0, 1.5e-3])),
    "off centre, at about x = +2.": lambda: readings(POINTS - np.array([2.5e-3, 0, 0])),
    "the line's load reflects about 3": lambda: readings(POINTS, echo=0.35),
    "fed from the wrong end": lambda: readings(POINTS, turn=180),
    "level error of +2.0 dB": lambda: sound() * 1.26j,
    "No single known fault": lambda: sound() * [1.4, 1, 0.7],
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_gets_its_own_name(bench, words):
    cause = bench(PROCEDURE, line_recording(FAULTS[words]())).cause
    assert [other for other in FAULTS if other in cause] == [words], cause
    assert ("the Hz probe" in cause) == ("Hz probe" in words)


def test_a_phase_between_two_probes_is_not_pinned_on_one(bench):
    cause = bench(PROCEDURE, line_recording(sound() * [np.exp(0.5j), 1, 1])).cause
    assert "a phase of 29 degrees between the Hx probe and the Hz probe" in cause


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (NO_CALIBRATION, "is in ratios, not A/m"),
        ({"calibration_angles": ["0 deg"]}, "one angle for each"),
        ({"calibration_angles": ["0 deg", "0 deg", "180 deg"]}, "does not fix all six"),
        ({"calibration": ["line.csv"] * 3}, "check itself"),
        ({"recording": "turned-090.csv"}, "has 1 position along x"),
        ({"recording": ["line.csv", "again.csv"]}, "same plane twice"),
        ({"components": ["Hx", "Hy", "Ez"]}, 'has no "Ez"'),
        ({"line_height": "12 mm"}, "among the scanned points"),
        ({"line_height": "1 mm"}, "must exceed wire_radius"),
    ],
)
def test_bad_input_is_refused(bench, keys, message):
    with pytest.raises(UsageError, match=message):
        bench(PROCEDURE, {"again.csv": line_recording(sound())["line.csv"]}, **keys)


def assert_mapped_but_refused(measurement):
    assert measurement.verdict == "no-statement"
    assert not measurement.results
    assert (
        "no phase, so it is mapped but gives no E and no Poynting" in measurement.findings[0].text
    )


def test_a_scan_without_phase_is_only_mapped(bench):
    x, y = np.meshgrid([0.0, 5.0, 10.0], [0.0, 5.0])
    files = {"line.csv": simulation.csv("", {"x [mm]": x, "y [mm]": y, "H [dBuA/m]": x + 3 * y})}
    measurement, _ = bench(PROCEDURE, files, run=False).certified()
    assert_mapped_but_refused(measurement)
    assert measurement.plots[0].map.values == [[0, 5, 10], [15, 20, 25]]


def test_antmicros_board_is_mapped_but_refused(bench, public):
    keys = {"recording": public("antmicro_pcb_Hprobe_dut"), "layout": {"position_unit": "mm"}}
    measurement, _ = bench(
        PROCEDURE, run=False, frequency="148.02 MHz", **keys, **NO_CALIBRATION
    ).certified()
    assert_mapped_but_refused(measurement)
    assert np.shape(measurement.plots[0].map.values) == (8, 12)
    assert np.ptp(measurement.plots[0].map.values) > 10
