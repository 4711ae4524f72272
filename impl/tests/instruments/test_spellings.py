"""One sweep or scan reads back the same from every form in which it can be written."""

import bz2
import gzip
import lzma

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nearfield.instruments import read
from spellings import HERTZ, SCANS, SWEEPS, impedance

SEEDED = settings(deadline=None, database=None, derandomize=True)
# How a text is saved: its encoding, its line end, and what packs it.
SAVINGS = st.tuples(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([bytes, bytes, gzip.compress, bz2.compress, lzma.compress]),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("spellings")


def saved(path, text, saving):
    encoding, end, pack = saving
    path.write_bytes(pack(text.replace("\n", end).encode(encoding)))
    return path


def phasors(random, shape):
    return 10 ** random.uniform(-4, -0.01, shape) * np.exp(1j * random.uniform(-3.1, 3.1, shape))


@settings(SEEDED, max_examples=6)
@given(seed=st.integers(0, 1000), count=st.sampled_from([1, 2, 7, 80]), saving=SAVINGS)
def test_a_sweep(folder, seed, count, saving):
    random = np.random.default_rng(seed)
    frequency, s11 = np.sort(10 ** random.uniform(3, 10, count)), phasors(random, count)
    for name, write in SWEEPS.items():
        trace = read(saved(folder / name, write(frequency, s11), saving)).trace()
        expected, unit = (impedance(s11), "ohm") if name.startswith("Z") else (s11, "")
        assert trace.unit == unit, name
        np.testing.assert_allclose(trace.frequency, frequency, rtol=1e-11, err_msg=name)
        np.testing.assert_allclose(trace.values, expected, rtol=1e-7, err_msg=name)


@pytest.mark.parametrize("name", SCANS)
@settings(SEEDED, max_examples=8)
@given(
    seed=st.integers(0, 1000),
    shape=st.tuples(st.integers(1, 3), st.integers(1, 6), st.integers(2, 6)),
    saving=SAVINGS,
    stacked=st.booleans(),
)
def test_a_scan(folder, name, seed, shape, saving, stacked):
    random = np.random.default_rng(seed)
    z, y, x = (np.indices(shape).T * random.uniform(1e-3, 0.1, 3) + random.normal(0, 0.1, 3)).T
    positions = np.column_stack([x.ravel(), y.ravel(), z.ravel()])
    h = phasors(random, positions.shape)
    write, layout = SCANS[name]
    layers = np.split(np.arange(len(h)), shape[0] if stacked else 1)
    paths = [
        saved(folder / f"{number}-{name}", write(positions[layer], h[layer]), saving)
        for number, layer in enumerate(layers)
    ]
    scan = read(paths[::-1] if stacked else paths[0], frequency=HERTZ, **layout)
    assert scan.frequencies.tolist() == [HERTZ]
    assert scan.component("Hz").unit == "A/m"
    np.testing.assert_allclose(scan.positions, positions, atol=1e-11)
    for component in scan.components:
        expected = h[:, ["Hx", "Hy", "Hz"].index(component.name)]
        np.testing.assert_allclose(component.values[:, 0], expected, rtol=1e-9)
