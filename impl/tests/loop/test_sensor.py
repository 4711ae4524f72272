"""The sensor's library as a caller meets it: broadcasting, extremes and refusals."""

import numpy as np
import pytest
from nearfield import DomainError, loop

RANDOM = np.random.default_rng(3)


def phasors(*shape):
    return RANDOM.normal(size=shape) + 1j * RANDOM.normal(size=shape)


LOOP = (1e8, 0.16, 0.02)
LOADS = np.array([200 + 30j, 150])
SIX_LOADS = 200 + 20 * phasors(3, 2)
E, H = phasors(3), phasors(3) / 377
CALLS = {
    "unequal_load_currents": (*LOOP, LOADS, 0.3, 0.5, 0.9, 6),
    "sampled_currents": (*LOOP, LOADS, phasors(16), 6),
    "dipole_currents": (*LOOP, SIX_LOADS, np.array([0.3, -0.2, 0.4]), E, H, 6),
    "channel_responses": (*LOOP, LOADS, 6),
    "recovered_fields": (*LOOP, LOADS, phasors(2), 6, "plane-wave"),
    "field_vectors": (*LOOP, SIX_LOADS, phasors(3, 2), 6, "plane-wave"),
    "polarisation_ellipse": (E,),
    "wave_impedance": (E, H, np.array([1.0, 2, 3])),
    "energy_densities": (E, H),
    "mean_poynting": (E, H),
    "instant_poynting": (E, H, 0.7),
    "tem_cell_field": (1.0, 50.0, 0.15),
    "balun_matrix": (4.0, 3 + 5j, 1e-3j, 50.0),
    "hybrid_matrix": (0.5, 0.1),
    "hybrid_leakage": (phasors(2, 2),),
    "chain_voltages": (*LOOP, phasors(2), phasors(2, 2, 2) / 4, phasors(4, 4) / 8, 50.0, 6),
    "diode_voltage": (0.1, 0.03, 0.2),
    "diode_amplitude": (0.1, 0.03, 0.2),
}


def numeric_places(name):
    return [place for place, value in enumerate(CALLS[name]) if not isinstance(value, str)]


def call(name, changes):
    return getattr(loop, name)(*(changes.get(*entry) for entry in enumerate(CALLS[name])))


def test_every_public_function_is_tried():
    modules = ("._chain", "._diode", "._forward", "._quantities", "._recovery")
    of_sensor = [name for name in loop.__all__ if getattr(loop, name).__module__.endswith(modules)]
    assert sorted(CALLS) == sorted(of_sensor)


@pytest.mark.parametrize("name", CALLS)
def test_each_argument_broadcasts_alone(name):
    for place in numeric_places(name):
        value = CALLS[name][place]
        batch = [value, 1, 3] if isinstance(value, int) else [value, 0.9 * value, 1.1 * value]
        expected = np.array([call(name, {place: entry}) for entry in batch])
        got = call(name, {place: np.array(batch)[:, None]})
        np.testing.assert_allclose(got, expected[:, None], rtol=1e-11, strict=True)


@pytest.mark.parametrize("name", CALLS)
def test_an_empty_batch_gives_an_empty_answer(name):
    for place in numeric_places(name):
        got = call(name, {place: np.array([CALLS[name][place]])[:0]})
        assert got.shape == (0, *np.shape(call(name, {})))


@pytest.mark.parametrize("name", [name for name in CALLS if len(CALLS[name]) > 1])
def test_batches_of_different_lengths_are_refused(name):
    first, *others = numeric_places(name)
    for other in others:
        with pytest.raises(DomainError, match="must broadcast"):
            call(name, {first: [CALLS[name][first]] * 4, other: [CALLS[name][other]] * 5})


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("recovered_fields", {0: 4e8}, "frequency must keep kb .* to 1;"),
        ("recovered_fields", {3: 200}, r"loads must end in the shape \[2\]"),
        ("sampled_currents", {4: np.ones(12)}, "more than 2 max_mode = 12 samples; got 12"),
        ("dipole_currents", {4: [0, 0, 0]}, "position must lie 1.5 to 1000 loop radii"),
        ("wave_impedance", {1: [0.1, 0.2, 0.3]}, "h must have a part across direction"),
        ("hybrid_leakage", {0: [[0.7, 0.7], [0.7, 0.7]]}, "difference to its second"),
        ("chain_voltages", {4: [np.eye(2)] * 2, 5: np.eye(4)}, "singular network"),
    ],
)
def test_a_refusal_names_its_cause(name, changes, message):
    with pytest.raises(DomainError, match=message):
        call(name, changes)


def test_tem_cell_gives_the_usual_r_m_s_figures():
    e, h = loop.tem_cell_field(1, 50, 0.15) / np.sqrt(2)
    assert (round(e, 4), round(h, 6)) == (47.1405, 0.125130)


@pytest.mark.parametrize("ratio", [0, 1e-9, 1, 100])
def test_detector_inverts_from_a_picovolt_to_ten_volts(ratio):
    amplitudes = np.append(0, np.geomspace(1e-12, 10, 300))
    readings = loop.diode_voltage(amplitudes, 0.02, ratio)
    np.testing.assert_allclose(loop.diode_amplitude(readings, 0.02, ratio), amplitudes, rtol=1e-14)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_ellipse_and_impedance_keep_their_range(scale):
    np.testing.assert_allclose(
        loop.polarisation_ellipse(scale * E), scale * loop.polarisation_ellipse(E), rtol=1e-13
    )
    plain = loop.wave_impedance(E, H, [0, 0, 1])
    assert loop.wave_impedance(scale * E, scale * H, [0, 0, scale]) == pytest.approx(plain)


def test_ellipse_ignores_the_sign_of_zero():
    for zero in (0.0, -0.0):
        assert loop.polarisation_ellipse([complex(zero, 2), 0, 0])[0, 0] == 2
