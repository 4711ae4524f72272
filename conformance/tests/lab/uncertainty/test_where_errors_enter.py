"""Errors enter where they arise: at the instrument, or in a correction's own file."""

import numpy as np
import pytest
from benches.bench import Bench, table, touchstone, two_port
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.plans.keys import FILE, Key
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.uncertainty.budget import read_budget
from nearfield_conformance.lab.uncertainty.evaluation import Policy, evaluate
from nearfield_conformance.lab.uncertainty.influences import bind
from nearfield_conformance.lab.uncertainty.propagation import Propagation
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over

FREQUENCY = np.array([1e6, 2e6])
KEYS = (Key("recording", FILE, "", ""),)
PAD = {"kind": "attenuator", "file": "pad.s2p"}
TEN_DB = 10 ** (-10 / 20)


@pytest.fixture
def result(tmp_path):
    """The result of a model of corrected traces, each an input under its name in lower case."""

    def run(model, files, budget, corrections=(), traces=("S21",), is_reading=True):
        keys = {"recording": next(iter(files)), "uncertainty": budget, "correction": corrections}
        plan = Bench(keys=keys, files=files).write(tmp_path)
        (section,) = read_plan(plan).measurements
        section.read(KEYS, ["uncertainty", "correction"])
        entries = read_budget(section.tables("uncertainty"), section.tables("correction"))
        measurement = Measurement(section, Sources(plan))
        inputs = {}
        for name in traces:
            trace = measurement.trace("recording", name, is_reading=is_reading)
            inputs[name.lower()] = Input(trace.values, trace.unit, chain=trace.chain)
        axis = over("Frequency", "Hz", FREQUENCY)
        found = Quantity(name="y", title="Y", unit="", axis=axis, measure=model, elementwise=True)
        propagation = Propagation(found, inputs, bind(entries, inputs, [found]))
        return evaluate(propagation, Policy("simple", 0, 0.95))[0]

    return run


def real_part(name):
    return lambda values: values[name].real


def noise_on(name, standard=0.001):
    return [{"source": "noise", "standard": standard, "applies_to": name}]


@pytest.mark.parametrize(
    ("kind", "through"), [("attenuator", TEN_DB), ("cable", 0.9j), ("amplifier", 10)]
)
def test_a_correction_scales_the_instruments_error_with_the_reading(result, kind, through):
    files = {"a.s2p": two_port(FREQUENCY, 0.2 * through), "pad.s2p": two_port(FREQUENCY, through)}
    found = result(real_part("s21"), files, noise_on("s21"), [PAD | {"kind": kind}])
    assert found.measured == pytest.approx([0.2, 0.2])
    assert found.budget.standard == pytest.approx(0.001 / abs(through))


def test_de_embedding_agrees_with_gtc(result):
    """With errors of the reading, and of the pad's own transmission and reflections."""
    import GTC

    s11, s22, s21, item = 0.03 + 0.02j, -0.04j, TEN_DB * np.exp(-0.3j), 0.9 * np.exp(2j)
    reading = s11 + s21**2 * item / (1 - s22 * item)
    own = [
        {"source": "loss", "standard": "0.02 dB"},
        {"source": "delay", "standard": "0.2 deg"},
        {"source": "near end", "standard": 0.0004, "applies_to": "s11"},
        {"source": "far end", "standard": 0.005, "applies_to": "s22"},
    ]
    files = {"a.s1p": touchstone(FREQUENCY, [reading] * 2)}
    files["pad.s2p"] = two_port(FREQUENCY, s21, s11, s22)
    found = result(real_part("s11"), files, noise_on("s11"), [PAD | {"uncertainty": own}], ["S11"])

    change = GTC.ureal(0, 0.02) / 8.685889638 + 1j * GTC.ureal(0, np.radians(0.2))
    excess = GTC.ucomplex(complex(reading), 0.001) - GTC.ucomplex(s11, 0.0004)
    far_end = GTC.ucomplex(s22, 0.005)
    expected = excess / ((complex(s21) * GTC.exp(change)) ** 2 + far_end * excess)
    assert found.measured[0] == pytest.approx(item.real)
    assert found.budget.standard == pytest.approx(expected.real.u, rel=1e-6)


def test_an_error_may_be_stated_before_or_behind_a_probes_factor(result):
    columns = {"frequency [Hz]": FREQUENCY}
    files = {
        "a.csv": table(columns | {"U [V]": [0.1, 0.2]}),
        "probe.csv": table(columns | {"factor [dB(S/m)]": [20, 20]}),
    }
    for size, expected in (("1 mV", 0.01), ("1 mA/m", 0.001)):
        probe = [{"kind": "probe", "file": "probe.csv"}]
        found = result(real_part("u"), files, noise_on("u", size), probe, ["U"])
        assert found.measured == pytest.approx([1, 2])
        assert found.budget.standard == pytest.approx(expected)


def test_what_is_no_reading_is_corrected_only_by_name(result):
    files = {"a.s2p": two_port(FREQUENCY, 0.2), "pad.s2p": two_port(FREQUENCY, 0.5)}
    for named, expected in (({}, 0.2), ({"applies_to": "recording"}, 0.4)):
        found = result(real_part("s21"), files, noise_on("s21"), [PAD | named], is_reading=False)
        assert found.measured[0] == pytest.approx(expected)


def test_a_corrections_own_line_is_no_budget_of_the_instrument(result):
    files = {"a.s2p": two_port(FREQUENCY, 0.2), "pad.s2p": two_port(FREQUENCY, 0.5)}
    pad = PAD | {"uncertainty": [{"source": "pad", "standard": "0.1 dB"}]}
    assert result(real_part("s21"), files, [], [pad]).budget is None


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"standard": 0.01}, "in dB, % or degrees"),
        ({"standard": "1 mm"}, "in dB, % or degrees"),
        ({"standard": 0.01, "applies_to": "s11"}, "only where a two-port is taken out"),
        ({"standard": "1 %", "applies_to": "s21"}, 'must be "transmission"'),
        ({"analyser": {"crosstalk": "90 dB"}}, "belongs in a"),
    ],
)
def test_a_bad_line_of_a_correction_is_refused(result, line, message):
    files = {"a.s2p": two_port(FREQUENCY, 0.2), "pad.s2p": two_port(FREQUENCY, 0.5)}
    with pytest.raises(UsageError, match=message):
        result(real_part("s21"), files, [], [PAD | {"uncertainty": [{"source": "x"} | line]}])


DATA_SHEET = {
    "directivity": "50 dB",
    "source_match": "-42 dB",
    "load_match": 0.006,
    "reflection_tracking": "0.03 dB",
    "transmission_tracking": "0.02 dB",
    "crosstalk": "-56 dB",
    "noise_floor": "-54 dB",
    "trace_noise": "0.01 dB",
}


def read_by_faulty_analysers(s11, s21, s22, count=200_000):
    """The exact forward error model of a two-port analyser, with the data sheet's terms drawn."""
    random = np.random.default_rng(1)

    def any_phase(size):
        return size * np.exp(2j * np.pi * random.random(count))

    def tracking(decibels):
        size, phase = random.uniform(-1, 1, (2, count)) * (10 ** (decibels / 20) - 1)
        return (1 + size) * np.exp(1j * phase)

    def with_noise(reading):
        floor, trace = random.normal(size=(2, count)) + 1j * random.normal(size=(2, count))
        return reading * (1 + trace * 0.01 / 8.686) + floor * 10 ** (-54 / 20) / np.sqrt(2)

    source, load = any_phase(10 ** (-42 / 20)), any_phase(0.006)
    determinant = s11 * s22 - s21**2
    echoes = 1 - source * s11 - load * s22 + source * load * determinant
    reflected = any_phase(10 ** (-50 / 20)) + tracking(0.03) * (s11 - load * determinant) / echoes
    passed = any_phase(10 ** (-56 / 20)) + tracking(0.02) * s21 / echoes
    return {"s11": with_noise(reflected), "s21": with_noise(passed)}


@pytest.mark.parametrize("name", ["s11", "s21"])
@pytest.mark.parametrize("item", [(0.8j, 0.1, -0.6), (0.05, 0.9 * np.exp(1j), 0.4j)])
def test_the_analysers_line_matches_its_exact_error_model(result, name, item):
    s11, s21, s22 = item
    files = {"a.s2p": two_port(FREQUENCY, s21, s11, s22)}
    line = [{"source": "analyser", "analyser": DATA_SHEET}]
    found = result(real_part(name), files, line, traces=[name.upper()])
    readings = read_by_faulty_analysers(s11, s21, s22)[name]
    # 200 000 draws give a standard deviation to 0.2 %, and second order adds as much.
    assert found.budget.standard == pytest.approx(readings.real.std(), rel=0.01)
    assert len(found.budget.contributions) == 6  # one row for each term that concerns the trace


def test_two_ports_have_errors_of_their_own_but_one_source(result):
    s = np.zeros((2, 3, 3), complex)
    s[:, 0, 0], s[:, 1, 0], s[:, 2, 0], s[:, 1, 1], s[:, 2, 2] = 0.5, 0.6, -0.5, 0.1, 0.1
    files = {"a.s3p": touchstone(FREQUENCY, s)}

    def ratio(terms):
        line = [{"source": "analyser", "analyser": terms}]
        model = lambda values: np.abs(values["s21"] / values["s31"]) / 1.2  # noqa: E731
        return result(model, files, line, traces=["S21", "S31"]).budget

    assert ratio({"transmission_tracking": 0.003}).standard == pytest.approx(0.003 * (2 / 3) ** 0.5)
    assert ratio({"load_match": 0.01}).standard == pytest.approx(0.001)
    assert ratio({"source_match": 0.01}) is None  # it cancels


@pytest.mark.parametrize(("stated", "reflection"), [({}, 1), ({"item_match": "20 dB"}, 0.1)])
def test_a_reflection_that_was_not_recorded_counts_as_stated_or_total(result, stated, reflection):
    files = {"a.csv": table({"frequency [Hz]": FREQUENCY, "S21 [ratio]": [0.5, 0.5]})}
    line = [{"source": "analyser", "analyser": {"load_match": 0.01} | stated}]
    found = result(real_part("s21"), files, line)
    assert found.budget.standard == pytest.approx(0.5 * 0.01 * reflection / np.sqrt(2))


@pytest.mark.parametrize(
    "floor",
    [
        {"noise_floor": "-100 dB"},
        {"noise_floor": "-110 dBm", "source_power": "-10 dBm"},
        {"noise_floor": "-130 dBm/Hz", "source_power": "0 dBm", "if_bandwidth": "1 kHz"},
    ],
)
def test_a_noise_floor_in_each_form(result, floor):
    files = {"a.s2p": two_port(FREQUENCY, 0.2)}
    found = result(real_part("s21"), files, [{"source": "analyser", "analyser": floor}])
    assert found.budget.standard == pytest.approx(1e-5 / np.sqrt(2))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"analyser": {}}, "gives no residual error"),
        ({"analyser": "E5080B"}, "must be a table"),
        ({"analyser": {"directivty": "46 dB"}}, 'did you mean "directivity"'),
        ({"analyser": {"directivity": 46}}, "Write dB after decibels"),
        ({"analyser": {"directivity": "46 dB"}}, "no term that acts"),
        ({"analyser": {"noise_floor": "-110 dBm"}}, "source_power is missing"),
        ({"analyser": {"noise_floor": "110 dBm", "source_power": "0 dBm"}}, "Check its sign"),
        ({"analyser": {"crosstalk": "90 dB", "if_bandwidth": "1 Hz"}}, "has no use"),
        ({"analyser": {"crosstalk": "90 dB"}, "noise": True}, "does not go with analyser"),
        ({"analyser": {"crosstalk": "90 dB"}, "standard": "1 %"}, "needs one of"),
    ],
)
def test_a_bad_analysers_line_is_refused(result, line, message):
    with pytest.raises(UsageError, match=message):
        result(real_part("s21"), {"a.s2p": two_port(FREQUENCY, 0.2)}, [{"source": "x"} | line])
