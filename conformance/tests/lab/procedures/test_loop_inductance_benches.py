"""Loop inductance, on benches that share nothing with its model."""

import numpy as np
import pytest
from benches.loop_inductance import (
    BUDGET,
    FREQUENCY,
    coil,
    loop,
    nec_loop,
    recorded,
    reflection,
    shunted,
    through,
    with_port_impedances,
)
from nearfield_conformance.errors import UsageError

OMEGA = 2 * np.pi * FREQUENCY
ON_RESULT = [{"source": "analyser", "standard": "0.2 %"}]


def seen(impedance):
    return recorded(reflection(impedance))


def sized(radius, wire, low, high, points=21, conductivity=5.8e7, actual=1.0):
    frequency = np.geomspace(low, high, points)
    impedance = loop(frequency, actual * radius, wire, conductivity)
    bench = recorded(reflection(impedance), frequency, radius, wire, trace_noise=1e-7)
    return bench.with_keys(uncertainty=ON_RESULT)


def from_nec(radius, wire, low, high):
    frequency, impedance = nec_loop(radius, wire, low, high)
    return recorded(reflection(impedance), frequency, radius, wire)


def between_ports(connection, impedance, ohms=(50, 50)):
    s = through(impedance, connection, *ohms)
    bench = recorded(s).with_files({"loop.s2p": with_port_impedances(FREQUENCY, s, ohms)})
    return bench.with_keys(connection=connection, uncertainty=ON_RESULT)


SOUND = {
    "plain": lambda: seen(loop()),
    "no noise": lambda: recorded(reflection(loop()), trace_noise=0),
    "noisy": lambda: recorded(reflection(loop()), trace_noise=8e-4),
    "75 ohm": lambda: recorded(reflection(loop(), 75), ohms=75),
    "nec2c": lambda: from_nec(0.16, 0.002, 2e6, 20e6),
    "nec2c, up to the limit": lambda: from_nec(0.16, 0.002, 6e6, 74e6),
    "nec2c, large": lambda: from_nec(0.5, 0.001, 1e6, 15e6),
    "small": lambda: sized(0.02, 0.0005, 10e6, 300e6),
    "three points": lambda: sized(0.3, 0.003, 1e6, 10e6, 3),
    "many points": lambda: sized(0.3, 0.003, 1e6, 10e6, 401),
    "thick": lambda: sized(0.05, 0.005, 5e6, 50e6),
    "brass": lambda: sized(0.16, 0.002, 0.3e6, 3e6, conductivity=1.5e7),
    "shunt": lambda: between_ports("shunt-through", loop()),
    "series": lambda: between_ports("series-through", loop()),
    "shunt, unlike ports": lambda: between_ports("shunt-through", loop(), (50, 75)),
    "series, unlike ports": lambda: between_ports("series-through", loop(), (75, 50)),
    "stated cable": lambda: recorded(reflection(loop()) * np.exp(-2j * OMEGA * 5e-9)).with_keys(
        fixture_delay="5 ns"
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_loop_passes(judge, name):
    found = judge(SOUND[name]())
    assert found.verdict == "pass", found.findings


FAULTY = {
    "a short across": reflection(0.025 + 0 * OMEGA),
    "a short across the": reflection(0.02 + 1j * OMEGA * 3e-9),
    "an open port": np.ones(OMEGA.size),
    "a break in the loop": reflection(1 / (1j * OMEGA * 1.5e-12)),
    "a plain 50 ohm": np.zeros(OMEGA.size),
    "series capacitor, of 1 nF": reflection(loop() + 1 / (1j * OMEGA * 1e-9)),
    "extra series inductance": reflection(loop() + 1j * OMEGA * 70e-9),
    "inductance is missing": reflection(loop(radius=0.14)),
    "diameter given for loop_radius": reflection(loop(radius=0.08)),
    "more turns": reflection(3.5 * coil(FREQUENCY)),
    "stray capacitance": reflection(shunted(FREQUENCY, loop(), 15e-12)),
    "50 ohm across the loop": through(loop(), "shunt-through")[:, 0, 0],
    "a cable or pad": reflection(loop()) * np.exp(-2j * OMEGA * 5e-9),
    "3.0 dB": reflection(loop()) / 2,
    "wrong sign": reflection(loop()).conj(),
}


@pytest.mark.parametrize("cause", FAULTY)
def test_a_fault_fails_and_is_named_as_an_opinion(judge, cause):
    found = judge(recorded(FAULTY[cause]))
    assert found.verdict == "fail"
    assert cause in found.findings[0].opinion


@pytest.mark.parametrize(
    "s11",
    [
        reflection(
            loop() + (OMEGA * 60e-9) ** 2 / (2 + 1j * OMEGA * 1e-6 + 1 / (1j * OMEGA * 2e-10))
        ),
        np.where(FREQUENCY == 10e6, 0.3, reflection(loop())),
        np.exp(2j * np.pi * np.random.default_rng(0).random(OMEGA.size)),
    ],
    ids=["a tuned loop nearby", "one bad sample", "no lock"],
)
def test_an_unknown_fault_is_not_named(judge, s11):
    found = judge(recorded(s11))
    assert found.verdict in ("fail", "no-statement")
    assert not any("point to" in finding.text for finding in found.findings)


@pytest.mark.parametrize(("size", "verdict"), [(1, "pass"), (1.5, "fail")])
def test_each_port_has_its_own_impedance(judge, size, verdict):
    s = np.full((OMEGA.size, 3, 3), 1e-4, complex)
    s[:, 1, 1] = reflection(size * loop(), 75)
    files = {"loop.s3p": with_port_impedances(FREQUENCY, s, (50, 75, 50))}
    assert judge(recorded(s).with_files(files).with_keys(trace="S22")).verdict == verdict


@pytest.mark.parametrize(("connection", "trace"), [("reflection", "S21"), ("shunt-through", "S11")])
def test_a_trace_of_the_wrong_kind_is_refused(judge, connection, trace):
    bench = between_ports("shunt-through", loop()).with_keys(connection=connection, trace=trace)
    with pytest.raises(UsageError, match="This needs a"):
        judge(bench)


@pytest.mark.parametrize(
    ("bench", "verdict"),
    [
        (lambda: sized(0.16, 0.0005, 9e3, 150e3), "no-statement"),
        (lambda: sized(0.05, 0.0099, 5e6, 50e6), "no-statement"),
        (lambda: sized(0.16, 0.0005, 2e3, 9e3, actual=0.96), "no-statement"),
        (lambda: sized(0.16, 0.0005, 9e3, 150e3, actual=1.08), "fail"),
    ],
    ids=["inner inductance", "thick wire", "too small, but lifted", "too large even so"],
)
def test_the_formula_s_own_error_decides_nothing(judge, bench, verdict):
    found = judge(bench())
    assert found.verdict == verdict
    assert ("Eq. 26 leaves out" in found.findings[0].text) == (verdict == "no-statement")


def test_an_error_of_the_readings_moves_the_fitted_capacitance(judge):
    """Its contribution must be the change that the same error makes when it is really there."""
    s11 = reflection(loop())
    line = {**BUDGET[0], "part": "imaginary"}
    plain, moved = (
        judge(
            recorded(s11 + error, trace_noise=0).with_keys(
                uncertainty=[line], band=["12 MHz", "20 MHz"]
            )
        )
        for error in (0, 3e-4j)
    )
    change = np.abs(np.subtract(moved.results[0].value, plain.results[0].value))
    (contribution, *_), point = (
        plain.results[0].budget.contributions,
        plain.results[0].deciding_point,
    )
    assert contribution.contribution == pytest.approx(change[point], rel=0.01)
