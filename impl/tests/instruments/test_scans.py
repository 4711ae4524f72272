"""Scans as tables, folders and archives, of a made-up field whose value spells out its place."""

import itertools
import random
import shutil

import numpy as np
import pytest
from nearfield.instruments import ReadError
from nearfield.instruments.layout import Layout
from nearfield.instruments.reading import read_scan, read_sweep

X, Y, F = (-5, 0, 5), (10, 12), (1, 2)  # mm, mm, MHz
POINTS = random.Random(0).sample(list(itertools.product(X, Y)), 6)


def field(x, y, f):
    return complex(x + 100 * f, y)


def parts(x, y, f):
    return f"{field(x, y, f).real},{field(x, y, f).imag}"


def rows(form, points=POINTS):
    return "".join(form(x, y) + "\n" for x, y in points)


def assert_is_the_field(scan):
    grid = scan.grid()
    np.testing.assert_allclose(grid.x, np.array(X) / 1e3, atol=1e-15)
    np.testing.assert_allclose(grid.y, np.array(Y) / 1e3)
    assert scan.frequencies.tolist() == [1e6, 2e6]
    assert grid.values.tolist() == [[[field(x, y, f) for x in X] for y in Y] for f in F]


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "scan.txt").write_bytes(text.encode())
        return read_scan(tmp_path / "scan.txt", Layout.from_mapping(stated))

    return read


PAIR = "Hx real [A/m],Hx imag [A/m]"
WIDE = rows(lambda x, y: f"{x},{y},{parts(x, y, 1)},{parts(x, y, 2)}")
LONG = "".join(rows(lambda x, y, f=f: f"{x},{y},{f},{parts(x, y, f)}") for f in (2, 1))
FORMS = {
    "long": (f"x [mm],y [mm],frequency [MHz],{PAIR}\n{LONG}", {}),
    "stated": (LONG, {"columns": f"x [mm],y [mm],frequency [MHz],{PAIR}"}),
    "wide": ("X_mm,Y_mm,Hx 1 MHz re,Hx 1 MHz im,Hx 2MHz re,Hx 2MHz im\n" + WIDE, {"unit": "A/m"}),
    "wide, stated": (
        "x,y,1,1,2,2\n" + WIDE,
        {"columns": f"x [mm],y [mm],{PAIR}", "frequency_unit": "MHz"},
    ),
    "robot": (
        "Points (x): 3\nPOINTS\tX(mm)\tY(mm)\tMEASURE(REAL)\tMEASURE(IMAGINARY)\n"
        "Frequency, X, Y, 1e6, 1e6, 2e6, 2e6\n" + "".join(f"Point 1 , {r}\n" for r in WIDE.split()),
        {"frequency_unit": "Hz"},
    ),
    "a table for each frequency": (
        f"# Frequency: 1 MHz\nx pos (mm),y pos (mm),{PAIR}\n"
        + rows(lambda x, y: f"{x},{y},{parts(x, y, 1)}")
        + "# Frequency: 2 MHz\n"
        + rows(lambda x, y: f"{x},{y},{parts(x, y, 2)}"),
        {},
    ),
}


@pytest.mark.parametrize(("text", "stated"), FORMS.values(), ids=FORMS)
def test_tables(read, text, stated):
    assert_is_the_field(read(text, **stated))


@pytest.mark.parametrize("packing", [None, "zip", "xztar"])
def test_one_file_for_each_point(tmp_path, packing):
    (path := tmp_path / "scan").mkdir()
    for x, y in POINTS:
        text = f"! SIMULATED\n# MHz S RI R 50\n1,{parts(x, y, 1)}\n2,{parts(x, y, 2)}\n"
        (path / f"h_x{x}.0_y{y}.s1p").write_bytes(text.encode())
    (path / "notes.txt").write_bytes(b"bench 2")
    if packing:
        path = shutil.make_archive(tmp_path / "packed", packing, tmp_path, "scan")
    with pytest.raises(ReadError, match="--position-unit"):
        read_scan(path)
    scan = read_scan(path, Layout(position_unit="mm"))
    assert_is_the_field(scan)
    assert scan.simulated
    assert len(scan.files) == (1 if packing else 6)
    assert "notes.txt" in scan.warnings[0]


def test_names_may_carry_their_units(tmp_path):
    (tmp_path / "X=1p5cm_Y=-2mm_z3mm.csv").write_bytes(b"f [Hz],L [dBm]\n1,2\n")
    assert read_scan(tmp_path).positions.tolist() == [[0.015, -0.002, 0.003]]


def test_one_frequency_and_several_components(read):
    text = "x (cm);y (cm);z (cm);HX (dBuA/m);hy (dBuA/m)\n1;2;0,5;30;40\n"
    scan = read(text, frequency="2,5 MHz")
    assert (scan.frequencies.tolist(), scan.positions.tolist()) == ([2.5e6], [[0.01, 0.02, 0.005]])
    assert [(c.name, c.values[0, 0], c.has_phase) for c in scan.components] == [
        ("Hx", 30, False),
        ("Hy", 40, False),
    ]
    assert read(text).frequencies.size == 0
    with pytest.raises(ReadError, match="Name one of 'Hx', 'Hy'"):
        scan.grid()


HEAD = "x [mm],y [mm],L [dBm]\n"


def test_jitter_is_gridded_and_reported(read):
    grid = read(HEAD + "0.01,0,1\n5,0.02,2\n5.02,5,4\n-0.01,5,3\n").grid()
    assert grid.values.tolist() == [[[1, 2], [3, 4]]]
    assert grid.largest_offset == pytest.approx(1e-5)


def test_a_grid_may_be_finer_in_places(read):
    points = itertools.product((0, 0.1, 50), (0, 50))
    assert read(HEAD + rows(lambda x, y: f"{x},{y},0", points)).grid().values.shape == (1, 2, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "0,0,1\n5,0,1\n0,5,1\n", "none at x = 5 mm, y = 5 mm"),
        (HEAD + "0,0,1\n5,0,1\n5,0,2\n", "more than one value at x = 5 mm, y = 0 mm"),
        (HEAD + "0,0,1\n5,,1\n", "line 3: the row has an empty cell"),
        ("x [mm],y [mm],f [Hz],L [dBm]\n0,0,1,1\n0,0,2,1\n5,0,1,1\n", "no value at x = 5.*2 Hz"),
        ("x [mm],y [mm],z [mm],L [dBm]\n0,0,0,1\n0,0,5,1\n", "not in one plane"),
        ("x,y,L [dBm]\n0,0,1\n", "--position-unit"),
        ("x [mm],y [mm],1 MHz,1 MHz\n0,0,1,2\n", "neither says what it holds"),
        ("f [Hz],L [dBm]\n1,2\n", "not a scan"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ReadError, match=message):
        read(text).grid()


def test_a_scan_is_not_a_sweep(read):
    with pytest.raises(ReadError, match="not a sweep"):
        read_sweep(read(HEAD + "0,0,1\n").path)


def test_a_stated_frequency_that_the_file_contradicts_is_a_warning(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Frequency: 100 MHz\nx [mm],y [mm],Hx [A/m]\n0,0,1\n5,0,2\n")
    assert read_scan(path, Layout(frequency="0.1 GHz")).warnings == ()
    scan = read_scan(path, Layout(frequency="200 MHz"))
    assert scan.frequencies == [100e6]
    assert "was not used, because the file gives 100000000 Hz" in scan.warnings[0]


@pytest.mark.parametrize(
    "head", ["Frequency: 2,500 MHz\nx [mm];y [mm];Hx [A/m]", "x [mm];y [mm];Hx 2,500 MHz [A/m]"]
)
def test_a_comma_in_a_scans_frequency_follows_the_files_decimal_mark(tmp_path, head):
    path = tmp_path / "a.csv"
    path.write_text(f"{head}\n0;0;1\n5;0;2\n")
    with pytest.raises(ReadError, match="may be a decimal mark or may group thousands"):
        read_scan(path)
    assert read_scan(path, Layout(decimal=".")).frequencies == [2500e6]
    assert read_scan(path, Layout(decimal=",")).frequencies == [2.5e6]
    path.write_text(f"{head}\n0;0;1,5\n5;0;2,5\n")
    assert read_scan(path).frequencies == [2.5e6]


def test_points_at_different_reference_impedances_are_a_warning(tmp_path):
    for x, ohms in ((0, 50), (5, 75)):
        (tmp_path / f"x{x}mm_y0mm.s1p").write_text(f"# MHz S RI R {ohms}\n1 0.1 0.2\n")
    mixed, contradicted = read_scan(tmp_path, Layout(reference_impedance="50 ohm")).warnings
    assert "differ, from 50 to 75 ohm" in mixed
    assert "first x5mm_y0mm.s1p: The stated reference impedance, 50 ohm, was not" in contradicted
