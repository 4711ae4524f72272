"""The check for dead and frozen stretches, on closed-form fields of one to three dimensions."""

import numpy as np
import pytest
from benches.bench import noise
from nearfield_conformance.lab.procedures.stretches import stretch_findings

ALONG = np.linspace(-2.5, 2.5, 41)
X, Y = np.meshgrid(np.linspace(-6, 6, 25), np.linspace(-5.75, 5.75, 24), indexing="ij")


def beam(waist, z):
    """A Gaussian beam. Lengths are in wavelengths."""
    q = 1 - 1j * z / (np.pi * waist**2)
    return np.exp(-(X**2 + Y**2) / (waist**2 * q)) / q


def aperture(z):
    """Point sources that fill a square of four wavelengths evenly."""
    sources = np.linspace(-2, 2, 17)
    r = np.sqrt(
        (X[..., None, None] - sources[:, None]) ** 2 + (Y[..., None, None] - sources) ** 2 + z**2
    )
    return (z / r**2 * np.exp(-2j * np.pi * r)).sum(axis=(2, 3))


def over_wire(x, turn_per_row):
    """H [x][y][z][3] of a wire and its image. Hy is zero, and so is Hz above the wire."""
    x, y, z = np.meshgrid(x, np.arange(7), [11, 12.5, 14], indexing="ij")
    h = sum(
        sign * np.stack([z - sign, 0 * x, -x], axis=-1) / (x**2 + (z - sign) ** 2)[..., None]
        for sign in (1, -1)
    )
    return h * np.exp(-1j * turn_per_row * y)[..., None]


FIELDS = {
    "taper": np.cos(np.pi * ALONG / 5) ** 2 * np.exp(0.8j * np.pi * ALONG),
    "uniform": np.ones(41, complex),
    "oblique wave": np.exp(2j * ALONG),
    "standing wave": np.sin(2 * np.pi * ALONG),
    "null of the fourth order": np.sin(ALONG) ** 4,
    "narrow bell": np.exp(-4 * ALONG**2),
    "beam": beam(2, 3),
    "beam at its waist": beam(1, 0),
    "beam with a null": X * beam(2, 3),
    "beam with a double null": X**2 * beam(2, 3),
    "beam that does not vary along y": beam(2, 3)[:, 12:13] * np.ones(24),
    "close to an aperture": aperture(0.5),
    "wire": over_wire(np.linspace(-24, 24, 33), 0.1),
    "wire at a low frequency": over_wire(np.linspace(-24, 24, 32), 0),
    "wire on a coarse grid": over_wire(np.linspace(-36, 36, 9), 0.6),
    "half a wire": over_wire(np.linspace(0, 36, 7), 0.3),
}


def said(field):
    components = ("Hx", "Hy", "Hz") if field.ndim == 4 else ()
    axes = {name: 1e-3 * np.arange(count) for name, count in zip("xyz", field.shape, strict=False)}
    return " ".join(found.text for found in stretch_findings("It", field, axes, components))


def with_noise(field, share, seed=0):
    return field + noise(np.random.default_rng(seed), share * np.abs(field).max(), field.shape)


def in_decibels(field, decibels, degrees):
    level = np.round(20 * np.log10(np.abs(field) + 1e-15) / decibels) * decibels
    phase = np.round(np.angle(field, deg=True) / degrees) * degrees
    return 10 ** (level / 20) * np.exp(1j * np.radians(phase))


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("share", [0, 1e-5, 1e-3, 1e-2, 0.1])
def test_a_true_field_has_no_stretch_however_it_is_rounded(name, share):
    field = with_noise(FIELDS[name], share)
    field /= np.abs(field).max()
    saved = [field, field.round(2), field.round(2) * (2 + 1j), field.round(3), field.real]
    saved += [in_decibels(field, *digits) for digits in ((0.1, 1), (1, 0.01), (1, 5))]
    assert [said(values) for values in saved] == [""] * len(saved)


def test_nothing_but_zeros_has_no_stretch_to_tell_from_the_rest():
    assert not said(np.zeros((5, 4)))


# The field, the readings that are lost, and those that a frozen scanner gives in their place.
LOST = {
    "points of a line": ("taper", np.s_[12:18], np.s_[11]),
    "the end of a line": ("taper", np.s_[30:], np.s_[29]),
    "the start of a line": ("oblique wave", np.s_[:8], np.s_[8]),
    "part of a row": ("beam", np.s_[10, 8:14], np.s_[10, 7]),
    "a whole row": ("beam", np.s_[10], np.s_[9, 12]),
    "a row, like the one before": ("beam", np.s_[9], np.s_[8]),
    "the last rows": ("beam", np.s_[19:], np.s_[18]),
    "a corner": ("close to an aperture", np.s_[:6, :6], np.s_[6, 6]),
    "the top plane": ("wire", np.s_[:, :, 2], np.s_[:, :, 1]),
    "a row of one plane": ("wire", np.s_[:, 4, 1], np.s_[:, 3, 1]),
    "an outer row": ("wire", np.s_[:, 0, 0], np.s_[5, 0, 0]),
    "one probe for a while": ("wire", np.s_[20:26, 1, 2, 2], np.s_[19, 1, 2, 2]),
}


@pytest.mark.parametrize("name", LOST)
@pytest.mark.parametrize("kind", ["dead", "frozen"])
@pytest.mark.parametrize("noise_comes", ["before", "after"])
def test_a_stretch_is_found_anywhere(name, kind, noise_comes):
    field_name, lost, held = LOST[name]
    field = with_noise(FIELDS[field_name], 1e-4 * (noise_comes == "before"))
    field[lost] = field[held] if kind == "frozen" else 0
    assert f"a {kind} stretch" in said(with_noise(field, 1e-4 * (noise_comes == "after")))


def test_a_dropout_in_a_uniform_field_is_found_and_placed():
    field = FIELDS["uniform"].copy()
    field[7:10] = 0
    assert "a dead stretch, at x = 7 mm" in said(field)


def test_a_row_that_is_copied_on_the_crest_is_found():
    field = with_noise(FIELDS["beam"], 1e-3)
    field[:, 12] = field[:, 11]
    assert "a frozen stretch" in said(field)
