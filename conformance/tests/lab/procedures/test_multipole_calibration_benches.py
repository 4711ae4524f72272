"""The multipole loops' verdicts, on simulated benches that do not use the procedure's model."""

import numpy as np
import pytest
from benches.bench import noise
from benches.multipole_calibration import (
    BUDGET,
    LOOP,
    Loops,
    by_nec,
    by_neumann,
    drawn,
    recorded,
)
from nearfield_conformance.errors import UsageError

BAND = np.array([9e3, 3e4, 1e5, 3e5, 1e6])
SOUND = by_neumann(Loops(), BAND)
TOP_OF_BAND = (BAND[-1] == BAND)[:, None, None]


def measured(currents, frequency=BAND, stated=None, floor=2e-7):
    """With noise, and the shortest budget that a laboratory might write."""
    readings = currents + noise(np.random.default_rng(1), floor, currents.shape)
    return recorded(np.array(frequency), readings, stated).with_keys(uncertainty=BUDGET[:1])


def built(loops, frequency=BAND):
    return measured(by_neumann(loops, frequency), frequency, loops)


def facts(record, kind):
    return " ".join(finding.fact for finding in record.findings if finding.kind == kind)


def named(record):
    return [found.opinion for found in record.findings if "readings point to" in found.opinion]


HEALTHY = {
    "a whole budget, and a pad": lambda: drawn(np.random.default_rng(1), corrected=True),
    "larger, with the standard loop and ten turns": lambda: built(
        Loops(sphere=0.6, wire=3e-3, coil=0.1, spacing=0.2, closed=5, turns=10)
    ),
    "one frequency, without noise": lambda: measured(SOUND[:1], BAND[:1], floor=0),
    "nec2c up to 30 MHz": lambda: measured(by_nec((3e6, 3e7), np.pi), (3e6, 3e7)),
}


@pytest.mark.parametrize("name", HEALTHY)
def test_sound_loops_pass(judge, name):
    assert judge(HEALTHY[name]()).verdict == "pass"


def test_a_large_sources_higher_orders_are_not_laid_to_the_loops(bench):
    loops = Loops(coil=0.105)
    made = built(loops)
    files = {name: text.encode() for name, text in made.files.items()}
    found = bench("multipole-calibration", files, source_radius="105 mm").value("dipole_moment")
    assert found == pytest.approx(np.pi * 0.105**2, rel=1e-3)


@pytest.mark.parametrize(("probes_at", "coil"), [(0.0, 0.095), (np.pi, 0.095), (np.pi, 0.02)])
def test_the_budget_holds_what_the_quasi_static_model_leaves_out(bench, probes_at, coil):
    frequency = (3e6, 2.7e7)
    currents = by_nec(frequency, probes_at, coil)
    # nec2c's polygons err by up to 0.3 % at every frequency. The lowest one shows by how much.
    currents = currents * by_neumann(Loops(coil=coil), frequency[:1]) / currents[0]
    made = measured(currents, frequency, floor=0)
    files = {name: text.encode() for name, text in made.files.items()}
    run = bench("multipole-calibration", files, source_radius=f"{coil} m", band=made.keys["band"])
    low, high = (run.value("dipole_moment", full_wave=end)[-1] for end in (-1, 1))
    assert low < np.pi * coil**2 < high


@pytest.mark.parametrize("frequency", [(3e6, 1e8), (1e8,)])
def test_sound_loops_beyond_the_models_range_get_no_statement(judge, frequency):
    record = judge(measured(by_nec(frequency, np.pi), frequency))
    assert record.verdict == "no-statement"
    assert "quasi-static model may err" in facts(record, "doubt")


@pytest.mark.parametrize(("frequency", "gain"), [((3e6, 1e8), 0.8), ((1e8,), 0)])
def test_broken_loops_fail_beyond_the_models_range_too(judge, frequency, gain):
    currents = by_nec(frequency, np.pi) * [1, gain, 1, 1]
    assert judge(measured(currents, frequency)).verdict == "fail"


def test_noise_that_the_budget_leaves_out_fails_no_sound_loops(judge):
    frequency = np.geomspace(9e3, 1e6, 25)
    record = judge(measured(by_neumann(Loops(), frequency), frequency, floor=3e-4))
    assert record.verdict == "no-statement"
    assert "the noise on a current" in facts(record, "doubt")


def test_frequencies_without_a_reading_get_no_statement(judge):
    record = judge(measured(SOUND * ~TOP_OF_BAND, floor=0))
    assert record.verdict == "no-statement"
    assert "recorded as zero" in facts(record, "doubt")


def test_a_copied_file_is_refused(judge):
    made = measured(SOUND)
    with pytest.raises(UsageError, match="one recording twice"):
        judge(made.with_files({"quadrupole.csv": made.files["dipole.csv"]}))


# Faults that the moments alone let pass: a common phase, and one probe at one end of the band.
@pytest.mark.parametrize(
    ("gain", "failing"),
    [
        (np.exp(1j * np.radians(15)), "calibration_quadrature"),
        (1 + 0.1 * LOOP[1][:4] * TOP_OF_BAND, "calibration_over_band"),
    ],
)
def test_the_calibration_is_decided_in_size_and_phase_over_the_band(judge, gain, failing):
    record = judge(measured(SOUND * gain))
    assert record.verdict == "fail"
    assert [result.name for result in record.results if result.verdict == "fail"] == [failing]


def test_a_cables_delay_is_no_fault_of_the_loops(judge):
    record = judge(measured(SOUND * np.exp(-2j * np.pi * BAND * 3e-8)[:, None, None]))
    assert record.verdict == "pass"
    assert "share a delay of about 30 ns" in facts(record, "warning")


def test_a_line_for_the_calibration_reaches_it_over_the_band(judge):
    names = (
        "dipole_moment",
        "quadrupole_moment",
        "false_quadrupole",
        "false_dipole",
        "calibration",
    )
    lines = [{"source": name, "standard": "0.5 %", "applies_to": name} for name in names]
    assert judge(measured(SOUND).with_keys(uncertainty=lines)).verdict == "pass"


def test_a_break_fails_and_is_named_as_an_opinion(judge):
    record = judge(measured(by_neumann(Loops(resistance=0.02 + 1e7 * LOOP[3]), BAND)))
    assert record.verdict == "fail"
    assert named(record) == ["The readings point to a break in loop 3."]


# The real loops or their readings, and the words that must name the fault.
NO_NAME = "No single known fault"
FAULTS = {
    "joint": (Loops(resistance=0.02 + 0.02 * LOOP[1]), "joint in loop 1, of about 20 mohm"),
    "every probe": (Loops(resistance=np.full(5, 0.06)), "40 mohm more in every loop"),
    "raised": (Loops(raised=0.012 * LOOP[1]), "loop 1 out of place, by about +12 mm"),
    "wider": (Loops(wider=0.015 * LOOP[2]), "radius of loop 2 off by about +15 mm"),
    "off centre": (Loops(source_height=0.012), "off centre, by about +12 mm"),
    "standard loop": (Loops(closed=5), "standard loop left closed"),
    "other coil": (Loops(coil=0.055), "+1.7 dB"),
    "metal frame": (Loops(ring=(0.3, 0.0)), "look for metal"),
    "metal inside": (Loops(ring=(0.1, -0.05)), NO_NAME),
    "other wire": (Loops(wire=4e-4), NO_NAME),
    "two joints": (Loops(resistance=0.02 + 0.15 * (LOOP[2] + LOOP[4])), NO_NAME),
    "delay": (SOUND * np.exp(-2j * np.pi * BAND * 9e-8)[:, None, None], "delay of about 90 ns"),
    "dead probe": (SOUND * [1, 1, 0, 1], "probe of loop 3 dead"),
    "upside down": (SOUND[..., ::-1], "counted from the bottom up"),
    "files exchanged": (SOUND[:, ::-1], "recordings exchanged"),
    "one source twice": (SOUND[:, [0, 0]], NO_NAME),
    "noise only": (0 * SOUND, "no signal in any loop"),
    "a through": (1 + 0 * SOUND, NO_NAME),
    "one bad sample": (SOUND * (1 + 0.3 * LOOP[2][:4] * TOP_OF_BAND), NO_NAME),
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_lies_beyond_a_limit_and_gets_its_own_name_or_none(bench, name):
    real, words = FAULTS[name]
    currents = by_neumann(real, BAND)[..., :4] if isinstance(real, Loops) else real
    files = {file: text.encode() for file, text in measured(currents, floor=1e-6).files.items()}
    run = bench("multipole-calibration", files)
    assert words in run.cause
    assert not run.outcome.unproven


SWEPT = np.geomspace(5e4, 1e6, 14)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda currents: currents[[0] * 14], "one value throughout"),
        (lambda currents: currents[np.arange(14).clip(0, 6)], "repeats one value"),
        (lambda currents: currents + 1e-3 * (SWEPT[5] == SWEPT)[:, None, None], "ambient signal"),
    ],
    ids=["wholly frozen", "frozen early", "a spur"],
)
def test_no_statement_on_readings_that_no_loop_gives(judge, change, words):
    currents = by_neumann(Loops(), SWEPT) + noise(np.random.default_rng(2), 2e-6, (14, 2, 4))
    record = judge(measured(change(currents), SWEPT, floor=0))
    assert record.verdict == "no-statement"
    assert words in facts(record, "doubt")
