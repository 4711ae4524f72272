"""Loop resonance, on benches that share nothing with its model."""

import numpy as np
import pytest
from benches.bench import table
from benches.loop_inductance import coil, reflection
from benches.loop_resonance import (
    NOMINAL,
    behind_cable,
    coupled,
    fed,
    nec_loop,
    recorded,
    sweep,
    tuned,
)

F = sweep()
NARROW = sweep(0.025)
COARSE = sweep(0.15, 101)
WIDE = np.geomspace(1e6, 200e6, 1601)
ZERO = "zero-reactance"
# The length of cable that is a quarter wave at the nominal frequency, in m.
QUARTER_WAVE = 2e8 / NOMINAL / 4


def passed_on(frequency, **options):
    return coupled(frequency, **options)[:, 1, 0]


def parallel(frequency, q=100, at=NOMINAL):
    """The loop with its capacitor across the port."""
    around = tuned(frequency, q, at)
    capacitor = -1j * tuned(at, 1, at).real * at / frequency
    return reflection(capacitor * (around - capacitor) / around)


def in_columns(feature, frequency, columns):
    files = {"a.csv": table({"frequency [Hz]": frequency, **columns})}
    return recorded(F, 0, feature).with_files(files).with_keys(recording="a.csv")


def as_impedance(feature, s11):
    z = 50 * (1 + s11) / (1 - s11)
    return in_columns(feature, F, {"Z real [ohm]": z.real, "Z imag [ohm]": z.imag})


def with_higher_modes(at):
    return fed(WIDE, 60, 0.3, at) * fed(WIDE, 40, 1, 95e6) * fed(WIDE, 30, 1, 170e6)


def glitch(samples):
    return np.where(np.abs(np.arange(F.size) - 300) < samples / 2, 0.9, 1) * fed(F, mesh=1e6)


# Each takes the frequency at which the loop resonates.
LOOPS = {
    "matched": lambda at: recorded(F, fed(F, at=at)),
    "no noise": lambda at: recorded(F, fed(F, at=at), trace_noise=0),
    "undercoupled": lambda at: recorded(F, fed(F, 100, 0.01, at), trace_noise=1e-3),
    "overcoupled": lambda at: recorded(F, fed(F, 400, 8, at)),
    "high Q": lambda at: recorded(F, fed(F, 1500, 0.5, at)),
    "low Q": lambda at: recorded(F, fed(F, 15, 0.5, at)),
    "noisy": lambda at: recorded(F, fed(F, 80, 0.5, at), trace_noise=0.02),
    "coarse": lambda at: recorded(COARSE, fed(COARSE, 200, 1, at)),
    "smoothed": lambda at: recorded(F, fed(F, 100, 1, at), trace_noise=3e-3, window=np.ones(9)),
    "no phase": lambda at: recorded(F, fed(F, at=at), phase=False),
    "long cable": lambda at: recorded(F, behind_cable(F, fed(F, at=at), 20)),
    "rippled": lambda at: recorded(F, behind_cable(F, fed(F, at=at), 30, ohms=53)),
    "sloping": lambda at: recorded(F, fed(F, 100, 0.02, at) * (F[0] / F) ** 0.7),
    "higher modes": lambda at: recorded(WIDE, with_higher_modes(at)),
    "peak": lambda at: recorded(F, passed_on(F, at=at), "peak", trace_noise=1e-5),
    "peak near floor": lambda at: recorded(F, passed_on(F, q=60, at=at), "peak", trace_noise=1e-3),
    "peak, crosstalk": lambda at: recorded(F, passed_on(F, at=at, direct=2), "peak"),
    "peak, no phase": lambda at: recorded(F, passed_on(F, at=at), "peak", phase=False),
    "series": lambda at: recorded(F, reflection(tuned(F, at=at)), ZERO),
    "series, wide": lambda at: recorded(WIDE, reflection(tuned(WIDE, at=at)), ZERO),
    "series, matched": lambda at: recorded(F, reflection(45 + tuned(F, at=at))),
    "series, narrow": lambda at: recorded(sweep(0.06), reflection(tuned(sweep(0.06), at=at)), ZERO),
    "parallel": lambda at: recorded(F, parallel(F, at=at), ZERO),
    "coupled, zero": lambda at: recorded(F, fed(F, 300, 1, at), ZERO),
    "least impedance": lambda at: as_impedance("dip", reflection(tuned(F, at=at))),
    "most impedance": lambda at: as_impedance("peak", parallel(F, at=at)),
    "return loss": lambda at: in_columns(
        "peak", F, {"Return loss [dB]": -20 * np.log10(np.abs(fed(F, at=at)))}
    ),
    "return loss, called a dip": lambda at: in_columns(
        "dip", F, {"Return loss [dB]": -20 * np.log10(np.abs(fed(F, at=at)))}
    ),
    "SWR": lambda at: in_columns("dip", F, {"SWR": 2 / (1 - np.abs(fed(F, at=at))) - 1}),
}


@pytest.mark.parametrize("name", LOOPS)
def test_a_sound_loop_passes(judge, name):
    found = judge(LOOPS[name](1.003 * NOMINAL))
    assert found.verdict == "pass", found.findings
    # The coupling loop pulls the resonance by up to 0.2 %.
    assert found.results[0].value[0] == pytest.approx(0.3, abs=0.2 + found.results[0].expanded[0])


@pytest.mark.parametrize("name", list(LOOPS)[::3])
def test_a_mistuned_loop_fails(judge, name):
    found = judge(LOOPS[name](0.95 * NOMINAL))
    assert found.verdict == "fail", found.findings
    assert "extra capacitance" in found.findings[0].opinion


@pytest.mark.parametrize(("capacitance", "verdict"), [(150e-12, "pass"), (135e-12, "fail")])
def test_a_loop_from_nec2c_against_its_capacitor(judge, capacitance, verdict):
    keys = {"tuning_capacitance": "150 pF", "loop_radius": "160 mm", "wire_radius": "2 mm"}
    found = judge(recorded(*nec_loop(capacitance), ZERO).with_keys(nominal=None, **keys))
    assert found.verdict == verdict
    assert "self-capacitance" in [line.source for line in found.results[0].budget.contributions]


@pytest.mark.parametrize("feature", ["dip", "peak", ZERO])
@pytest.mark.parametrize(
    "values",
    [1, -1, 0, fed(F, mesh=1e6), fed(F, mesh=coil(F)), reflection(coil(F))],
    ids=["open", "short", "load", "broken", "capacitor shorted", "untuned"],
)
def test_a_sweep_without_a_resonance_fails(judge, values, feature):
    found = judge(recorded(F, values, feature))
    assert (found.verdict, found.results) == ("fail", [])


@pytest.mark.parametrize("feature", ["dip", ZERO])
@pytest.mark.parametrize("ohms", [50, 75])
@pytest.mark.parametrize("end", [1, -1, 0], ids=["open", "shorted", "loaded"])
@pytest.mark.parametrize("quarters", [1, 2, 15])
def test_a_cable_is_no_loop(judge, quarters, end, ohms, feature):
    cable = behind_cable(F, end, quarters * QUARTER_WAVE, ohms)
    assert judge(recorded(F, cable, feature)).verdict in ("fail", "no-statement")


@pytest.mark.parametrize("feature", ["dip", "peak", ZERO])
@pytest.mark.parametrize("window", [np.ones(9), np.ones(61), np.hanning(121)], ids=len)
def test_smoothed_noise_is_no_loop(judge, window, feature):
    for seed in range(2):
        found = judge(recorded(NARROW, 0, feature, window=window, seed=seed))
        assert found.verdict in ("fail", "no-statement")


@pytest.mark.parametrize("window", [(1,), np.ones(5), np.hanning(15)], ids=len)
@pytest.mark.parametrize("samples", [1, 3, 15])
def test_bad_samples_are_no_loop(judge, samples, window):
    assert judge(recorded(F, glitch(samples), window=window)).verdict in ("fail", "no-statement")


@pytest.mark.parametrize("feature", ["dip", ZERO])
@pytest.mark.parametrize(("quarters", "end", "ohms"), [(2, -1, 93), (3, 1, 93), (3, 1, 75)])
def test_one_quiet_trough_of_a_cable_is_no_loop(judge, quarters, end, ohms, feature):
    cable = behind_cable(F, end, quarters * QUARTER_WAVE, ohms)
    assert judge(recorded(F, cable, feature, trace_noise=1e-5)).verdict in ("fail", "no-statement")


def test_an_error_of_the_readings_reaches_the_resonance(judge):
    """Its contribution must be the shift that the same error makes when it is really there."""
    line = {"source": "leak", "standard": 0.002, "applies_to": "s11", "part": "imaginary"}
    plain, moved = (
        judge(recorded(F, fed(F, 100, 0.1) + error).with_keys(uncertainty=[line])).results[0]
        for error in (0, 0.002j)
    )
    shift = abs(moved.value[0] - plain.value[0])
    assert plain.budget.contributions[0].contribution == pytest.approx(shift, rel=0.05)


UNDECIDED = {
    "between two samples": (lambda: recorded(COARSE, fed(COARSE, 9000, 1, 13.575e6)), "points"),
    "very few points": (lambda: recorded(F[::120], fed(F[::120], 900, 0.1)), "points"),
    "only higher modes swept": (
        lambda: recorded(WIDE[1000:], with_higher_modes(NOMINAL)[1000:]),
        "wider",
    ),
    "five points": (lambda: recorded(NARROW[::150], fed(NARROW[::150], 60)), "points"),
    "two resonances": (lambda: recorded(F, fed(F) * fed(F, at=0.9 * NOMINAL)), "band"),
    "a weak one in tolerance": (lambda: recorded(F, fed(F, 200, 0.02) * fed(F, at=12e6)), "band"),
    "a stronger one, hardly sampled": (
        lambda: recorded(F, fed(F, 200, 0.02) * fed(F, 5e4, 1, F[99])),
        "band",
    ),
    "a neighbour's, above the mistuned loop's": (
        lambda: recorded(F, fed(F, 200, 1) * fed(F, 200, 0.25, 12e6)),
        "band",
    ),
    "a neighbour's, far below the mistuned loop's": (
        lambda: recorded(WIDE, fed(WIDE, 60, 0.01) * fed(WIDE, 60, 1, 40e6)),
        "band",
    ),
    "sharp, and hidden by noise": (
        lambda: recorded(COARSE[::3], fed(COARSE[::3], 1000, 1, 13.58e6), trace_noise=0.02),
        "points",
    ),
    "reactance stays positive": (lambda: recorded(F, fed(F, 200, 0.1), ZERO), "feature"),
    "an impedance that peaks, for a dip": (
        lambda: in_columns(
            "dip", F, {"|Z| [ohm]": abs(50 * (1 + parallel(F)) / (1 - parallel(F)))}
        ),
        "feature",
    ),
    "a notch for a peak": (lambda: recorded(F, fed(F), "peak"), "feature"),
    "skin effect moves the dip": (
        lambda: recorded(F, reflection(tuned(F)), trace_noise=1e-5),
        "feature",
    ),
}


@pytest.mark.parametrize("name", UNDECIDED)
def test_no_statement_and_a_remedy_where_the_sweep_cannot_show_it(judge, name):
    bench, remedy = UNDECIDED[name]
    found = judge(bench())
    assert found.verdict == "no-statement"
    assert any(remedy in finding.opinion for finding in found.findings), found.findings


@pytest.mark.parametrize(("q", "coupling"), [(8, 4.5), (10, 0.06), (14, 2)])
def test_a_sweep_within_a_wide_resonance_fails_no_sound_loop(judge, q, coupling):
    through = coupled(NARROW, q, coupling)[:, 1, 0]
    assert judge(recorded(NARROW, through, "peak")).verdict in ("pass", "no-statement")


def test_a_narrow_sweep_of_a_broken_loop_still_fails(judge):
    assert judge(recorded(NARROW, fed(NARROW, mesh=1e6), "dip")).verdict == "fail"


@pytest.mark.parametrize(("off", "verdict"), [(30e3, "pass"), (-70e3, "fail")])
def test_a_tolerance_in_hertz(judge, off, verdict):
    bench = recorded(NARROW, fed(NARROW, 300, 0.1, NOMINAL + off)).with_keys(tolerance="50 kHz")
    (result,) = judge(bench).results
    assert (result.verdict, result.unit, result.upper) == (verdict, "Hz", [50e3])
    assert result.value[0] == pytest.approx(off, abs=2e3)
