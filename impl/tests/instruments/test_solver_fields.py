"""Solvers' exports and the scan XML, on made-up numbers."""

import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from nearfield import instruments
from nearfield.instruments import ReadError


@pytest.fixture
def read(tmp_path):
    def read(text, name="field.txt", **layout):
        (tmp_path / name).write_text(text)
        return instruments.read(tmp_path / name, **layout)

    return read


def follow(read, text, answer=None, **layout):
    """Read with the statement that the refusal proposes, or with the `answer` to what it asks."""
    with pytest.raises(ReadError) as refusal:
        read(text, **layout)
    key, value = re.findall(r'--([\w-]+) "([^"]*)"', str(refusal.value))[0]
    assert (value in ("UNIT", "FREQUENCY")) == (answer is not None)
    return read(text, **layout, **{key.replace("-", "_"): answer or value})


def vector(scan, point=0, frequency=0, field="H"):
    return [scan.component(field + axis).values[point, frequency] for axis in "xyz"]


FEKO = "##File Type: Magnetic near field\n##File Format: 4\n** a comment\n\n"


def block(rows, keys="", frequency="1.0E+008", request="A", axes="X Y Z", parts="x y z"):
    names = [*axes.split(), *(f"{p}(H{a})" for a in parts.split() for p in ("Re", "Im"))]
    headings = " ".join(f'"{name}"' for name in names)
    return f"#Request Name: {request}\n#Frequency: {frequency}\n{keys}# {headings}\n{rows}\n\n"


def test_feko_joins_frequencies_and_crossing_requests(read):
    text = FEKO
    for frequency, k in (("2.0E+008", 7), ("1.0E+008", 1)):
        centre = f"0 0 0.01 {k} 2 3 4 5 6\n"
        text += block(centre + "0.02 0 0.01 9 0 0 0 0 0", frequency=frequency)
        text += block(centre + "0 0.03 0.01 8 0 0 0 0 0", frequency=frequency, request="B")
    scan = read(text)
    assert scan.simulated
    assert scan.frequencies.tolist() == [1e8, 2e8]
    assert scan.positions.tolist() == [[0, 0, 0.01], [0.02, 0, 0.01], [0, 0.03, 0.01]]
    assert vector(scan, 0, 1) == [7 + 2j, 3 + 4j, 5 + 6j]
    assert scan.component("Hz").unit == "A/m"


def test_feko_requests_that_disagree_are_chosen_by_name(read):
    text = FEKO + block("0 0 0 1 0 0 0 0 0") + block("0 0 0 2 0 0 0 0 0", request="B")
    assert vector(follow(read, text))[0] == 1
    assert vector(read(text, sheet="B"))[0] == 2


@pytest.mark.parametrize(
    ("keys", "axes", "parts", "place", "position", "expected"),
    [
        (
            "#Coordinate System: Cylindrical\n",
            "Rho Phi Z",
            "rho phi z",
            "2 90 5",
            [0, 2, 5],
            [-2, 1, 3],
        ),
        (
            "#Coordinate System: Spherical\n",
            "Radius Theta Phi",
            "r theta phi",
            "2 90 90",
            [0, 2, 0],
            [-3, 1, -2],
        ),
        (
            "#Origin: (1, 0, 0)\n#U-Vector: (0, 2, 0)\n#V-Vector: (0, 0, 1)\n",
            "U V N",
            "u v n",
            "4 5 6",
            [7, 4, 5],
            [3, 1, 2],
        ),
    ],
)
def test_feko_coordinates_become_global(read, keys, axes, parts, place, position, expected):
    scan = read(FEKO + block(f"{place} 1 0 2 0 3 0", keys, axes=axes, parts=parts))
    assert scan.positions[0] == pytest.approx(position)
    assert vector(scan) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "row", "message"),
    [
        ("#Coordinate System: Conical\n", "0 " * 9, "'Conical' is not read"),
        ("#Coordinate System: Spherical\n", "0 " * 9, "not those of a Spherical H"),
        ("#Result Type: Magnetic Vector Potential\n", "0 " * 9, "Vector Potential"),
        ("".join(f"#No. of {a} Samples: 2\n" for a in "XYZ"), "0 " * 9, "declares 8 points"),
        ("", "0 " * 9 + "\n1 2 3", "line 9: '1 2 3' has 3 cells"),
        ("", "0 " * 8 + "NaN", "line 8: 'NaN'"),
        ("#Origin:\n", "0 " * 9, "no data"),
    ],
)
def test_feko_refusals(read, keys, row, message):
    with pytest.raises(ReadError, match=message):
        read(FEKO + block(row, keys))


def test_feko_without_a_header_asks_for_its_coordinates(read):
    scan = follow(read, "0 0 1.0E-02 1 2 3 4 5 6\n1.0E-02 0 1.0E-02 0 0 0 0 0 0\n", name="a.hfe")
    assert vector(scan) == [1 + 2j, 3 + 4j, 5 + 6j]
    assert scan.simulated


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("HxRe HxIm HyRe HyIm HzRe HzIm", "1 2 3 4 5 6"),
        ("HxRe HyRe HzRe HxIm HyIm HzIm", "1 3 5 2 4 6"),
        ("xRe yRe zRe xIm yIm zIm", "1 3 5 2 4 6"),
        ("Re(Hx) Im(Hx) Re(Hy) Im(Hy) Re(Hz) Im(Hz)", "1 2 3 4 5 6"),
    ],
)
def test_cst_in_either_order(read, names, values):
    head = "  x [mm]  y [mm]  z [mm]  " + "  ".join(f"{name} [A/m]" for name in names.split())
    scan = read(f"{head}\n{'-' * 90}\n  1.125  0  5  {values}\n", frequency="1 GHz")
    assert vector(scan) == [1 + 2j, 3 + 4j, 5 + 6j]
    assert scan.positions[0] == pytest.approx([0.001125, 0, 0.005])
    assert (scan.simulated, scan.frequencies.tolist()) == (True, [1e9])


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_cst_as_csv(read, separator):
    names = ["#x [mm]", "y [mm]", "z [mm]"]
    names += [f"E{axis}{part} [V/m]" for axis in "xyz" for part in ("Re", "Im")]
    scan = read(separator.join(names) + "\n" + "0 0 0 1.5 2 3 4 5 6\n".replace(" ", separator))
    assert vector(scan, field="E") == [1.5 + 2j, 3 + 4j, 5 + 6j]
    assert scan.simulated


def test_cst_without_units_asks(read):
    text = f"x y z HxRe HyRe HzRe HxIm HyIm HzIm\n{'-' * 40}\n1 0 0 1 3 5 2 4 6\n"
    assert follow(read, text, "mm", unit="A/m").positions[0, 0] == 0.001
    assert follow(read, text, "A/m", position_unit="mm").component("Hx").unit == "A/m"


def test_an_underlined_measurement_is_not_simulated(read):
    head = "x [mm]  y [mm]  z [mm]  Hx [A/m]  Hy [A/m]  Hz [A/m]"
    assert not read(f"{head}\n{'-' * 50}\n0  0  0  1  2  3\n").simulated


GRID = "Grid Output Min: [0mm 0mm 1mm] Max: [2mm 0mm 2mm] Grid Size: [2mm 0mm 1mm] "
VALUES = ["1 2 3 4 5 6", "Nan", "7 0 0 0 0 0", "8 0 0 0 0 0"]


@pytest.mark.parametrize(
    ("head", "places"),
    [
        (GRID + "\nX, Y, Z, ", ["0 0 1e-3", "0 0 2e-3", "2e-3 0 1e-3", "2e-3 0 2e-3"]),
        (GRID + 'Unit: "mm"\nX, Y, Z, ', ["0 0 1e-3", "0 0 2e-3", "2e-3 0 1e-3", "2e-3 0 2e-3"]),
        (GRID + 'Unit: "mm"\nX, Y, Z, ', ["0 0 1", "0 0 2", "2 0 1", "2 0 2"]),
        ('Unit: "mm"\n', ["0 0 1", "0 0 2", "2 0 1", "2 0 2"]),
        ("", ["0 0 1e-3", "0 0 2e-3", "2e-3 0 1e-3", "2e-3 0 2e-3"]),
        (GRID + "\n", [""] * 4),
    ],
)
def test_hfss_with_and_without_grid_and_coordinates(read, head, places):
    rows = "".join(f"{place}  {value}\n" for place, value in zip(places, VALUES, strict=True))
    scan = read(f'{head}Complex Vector data "<Hx,Hy,Hz>"\n{rows}')
    assert scan.positions * 1e3 == pytest.approx(np.array([[0, 0, 1], [2, 0, 1], [2, 0, 2]]))
    assert scan.component("Hx").values[:, 0].tolist() == [1 + 2j, 7, 8]
    assert vector(scan) == [1 + 2j, 3 + 4j, 5 + 6j]
    assert scan.simulated
    assert "left out (1)" in scan.warnings[0]


@pytest.mark.parametrize(
    ("line", "values", "name", "unit", "value"),
    [
        ('Scalar data "Mag_E"', "4", "Mag_E", "V/m", 4),
        ('Complex data "ScalarY(<Hx,Hy,Hz>)"', "4 5", "Hy", "A/m", 4 + 5j),
        ('Vector data "Smooth(<Bx,By,Bz>)"', "4 5 6", "Bz", "T", 6),
    ],
)
def test_hfss_fields_that_name_themselves(read, line, values, name, unit, value):
    component = read(f"X, Y, Z, {line}\n0 0 0 {values}\n").component(name)
    assert (component.unit, component.values[0, 0]) == (unit, value)


def test_hfss_guesses_no_field(read):
    text = 'X, Y, Z, Vector data "Imag(<Ex,Ey,Ez>)"\n0 0 0 1 2 3\n1 0 0 Nan Nan Nan\n'
    assert follow(read, text, "V/m").component("Imag(<Ex,Ey,Ez>) y").values.tolist() == [[2]]
    scan = read(text, columns="x [m], y [m], z [m], A [V/m], B [V/m], C [V/m]")
    assert (scan.component("C").values.tolist(), scan.simulated) == ([[3]], True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Scalar data "Mag_E"\n1\n2\n', "neither coordinates nor"),
        (f'{GRID}\nScalar data "Mag_E"\n1\n2\n', "2 by 1 by 2 points, but there are values for 2"),
        (f'{GRID}\nX, Y, Z, Scalar data "Mag_E"\n5 5 5 1\n', "do not fit the grid"),
        ('R, Phi, Z, Scalar data "Mag_E"\n0 0 0 1\n', "cylindrical and spherical"),
        ('X, Y, Z, Scalar data "Mag_E"\n0 0 0 Nan\n', "every value is Nan"),
    ],
)
def test_hfss_refusals(read, text, message):
    with pytest.raises(ReadError, match=message):
        read(text)


def nec_block(field, row):
    return (
        f"\n   - - - NEAR {field} FIELDS - - -\n\n  -  LOCATION  -\n  X  Y  Z  MAGNITUDE  PHASE\n"
        f"  METERS  METERS  METERS  VOLTS/M  DEGREES\n{row}\n\n"
    )


NEC = "NUMERICAL ELECTROMAGNETICS CODE\n  FREQUENCY= 1.4200E+01 MHZ\n"
NEC_ROW = "   .1000  -.2000   .0000  2.0000E+00  90.00  3.0000E+00-180.00  0.0000E+00  .00"


@pytest.mark.parametrize("peak", ["", "  3.0000E+00"])
def test_nec_2_spelling(read, peak):
    scan = read(NEC + nec_block("ELECTRIC", NEC_ROW + peak) + nec_block("MAGNETIC", NEC_ROW + peak))
    assert (scan.frequencies.tolist(), scan.positions.tolist()) == ([14.2e6], [[0.1, -0.2, 0]])
    assert vector(scan) == vector(scan, field="E") == pytest.approx([2j, -3, 0])
    assert scan.simulated


def test_a_nec_block_cut_out_asks_for_its_frequency(read):
    assert follow(read, nec_block("MAGNETIC", NEC_ROW), "100 MHz").frequencies.tolist() == [1e8]


def test_nec_fields_at_other_points_are_chosen(read):
    text = NEC + nec_block("ELECTRIC", NEC_ROW) + nec_block("MAGNETIC", "  1" + NEC_ROW.lstrip())
    assert [component.name for component in follow(read, text).components] == ["Ex", "Ey", "Ez"]
    assert read(text, sheet="H1").positions[0, 0] == 1.1


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_nec2c_far_from_a_dipole_gives_an_outgoing_plane_wave(tmp_path):
    fields = "NE 0 2 1 1 30 0 0 .05 0 0\nNH 0 2 1 1 30 0 0 .05 0 0\n"
    deck = "CE\nGW 1 9 0 0 -.25 0 0 .25 .001\nGE 0\nEX 0 1 5 0 1 0\n"
    (tmp_path / "a").write_text(f"{deck}FR 0 1 0 0 200\n{fields}FR 0 1 0 0 300\n{fields}EN\n")
    subprocess.run(["nec2c", "-i", "a", "-o", "b"], cwd=tmp_path, check=True)
    scan = instruments.read(tmp_path / "b")
    ez, hy = scan.component("Ez").values, scan.component("Hy").values
    assert ez / hy == pytest.approx(np.full((2, 2), -376.73), rel=0.01)
    assert np.angle(ez[1] / ez[0], deg=True) == pytest.approx([-12, -18], abs=0.1)
    assert not scan.warnings


def xml(measurement, data="", field="Hx"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<EmissionScan><Probe><Field>{field}</Field>'
        f"</Probe>\n<Data>{data}<Frequencies><Unit>MHz</Unit><List>20 10</List></Frequencies>\n"
        f"<Measurement>{measurement}</Measurement></Data></EmissionScan>\n"
    )


@pytest.mark.parametrize(
    ("form", "unit", "values", "expected", "read_unit"),
    [
        ("ri", "mA/m", "1 2 3 4", [0.003 + 0.004j, 0.001 + 0.002j], "A/m"),
        ("ma", "dBuA/m", "120 90 140 0", [10, 1j], "A/m"),
        ("m", "dBm", "-40 -50", [-50, -40], "dBm"),
    ],
)
def test_xml_with_inline_rows(read, form, unit, values, expected, read_unit):
    keys = f"<Format>{form}</Format><Unit>{unit}</Unit><Unit_x>mm</Unit_x>"
    scan = read(xml(f"{keys}<List>\n5 0.25 0 {values}\n</List>"))
    assert (scan.positions.tolist(), scan.frequencies.tolist()) == ([[0.005, 0.25, 0]], [1e7, 2e7])
    assert scan.component("Hx").values[0] == pytest.approx(expected)
    assert (scan.component().unit, scan.simulated) == (read_unit, False)


def test_xml_without_coordinates_runs_along_x_first(read):
    grid = "<Coordinates>none</Coordinates><X0>1mm</X0><Xstep>1mm</Xstep><Xmax>3mm</Xmax>"
    grid += "<Y0>0</Y0><Ystep>2e-3m</Ystep><Ymax>0.002</Ymax><Z0>4 mm</Z0>"
    scan = follow(read, xml("<List>0 1 0 2 0 3\n0 4 0 5 0 6</List>", grid), "A/m")
    assert scan.grid().values[0].tolist() == [[1, 2, 3], [4, 5, 6]]
    assert scan.positions[-1] == pytest.approx([0.003, 0.002, 0.004])


@pytest.mark.parametrize("packed", [False, True])
def test_xml_components_join_with_their_data_files(tmp_path, packed):
    files = {"board.png": "not read"}
    for k, name in enumerate(["Hx", "Hy", "Hz"]):
        files[f"{name}.xml"] = xml(
            f"<Unit>A/m</Unit><Data_files>a {name}.dat</Data_files>", "", name
        )
        files[f"a {name}.dat"] = f"0 0 0 9 {k}\n"
    path = tmp_path / "scan.nfs" if packed else tmp_path
    for name, text in files.items():
        if packed:
            with zipfile.ZipFile(path, "a") as archive:
                archive.writestr(f"run/{name}", text)
        else:
            (path / name).write_text(text)
    scan = instruments.read(path)
    assert vector(scan) == [0, 1, 2]
    assert {file.name for file in scan.files} == (
        {"scan.nfs"} if packed else set(files) - {"board.png"}
    )
    assert scan.warnings == ("Files that are no scans were left out (1): board.png.",)


@pytest.mark.parametrize("name", ["../rows.dat", "..\\rows.dat", "{}/rows.dat", "link.dat"])
def test_xml_data_files_stay_in_their_folder(tmp_path, read, name):
    (tmp_path / "inner").mkdir()
    (tmp_path / "rows.dat").write_text("0 0 0 1 2\n")
    if name == "link.dat":
        try:
            (tmp_path / "inner" / name).symlink_to(tmp_path / "rows.dat")
        except OSError:
            pytest.skip("links cannot be made here")
    text = xml(f"<Unit>V</Unit><Data_files>{name.format(tmp_path)}</Data_files>")
    with pytest.raises(ReadError, match="outside its folder"):
        read(text, "inner/scan.xml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><EmissionScan>&b;</EmissionScan>', "DOCTYPE"),
        ("<EmissionScan><Data>", "not well-formed"),
        (xml("<Unit>V</Unit><List>\n0 0 0 1 2 3 4</List>"), "line 5: .* 7 cells, where 5"),
        (xml("<List>0</List>", "<Coordinates>rah</Coordinates>"), "'rah' is not read"),
        (xml("<Data_files>gone.dat</Data_files>"), "no 'gone.dat'"),
    ],
)
def test_xml_refusals(read, text, message):
    with pytest.raises(ReadError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"! made up\nVAR v=2\nBEGIN ACDATA\n# Hz S RI R 50\n% F n11x n11y\n1 0 0\nEND\n", "MDIF"),
        (b"BEGIN b\n% freq(real) S[1,1](complex)\n1 0 0\nEND\n", "MDIF"),
        (b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"\x93NUMPY\x01\0", "NumPy"),
        (b"TDSm\x0e\0\0\0", "TDMS"),
        (b"%PDF-1.4\n1 0 obj\n", "PDF"),
        (b'{\n "f": [\n1,\n2]}\n', "JSON"),
        (b'<?xml version="1.0"?>\n<Trace/>', "XML"),
        (b"# vtk DataFile Version 3.0\n", "VTK"),
        (b"##File Type: Far field\n0 0 1\n", "far field"),
    ],
)
@pytest.mark.parametrize("file", ["a.s1p", "a.csv"])
def test_an_unread_format_is_named_by_its_content(tmp_path, data, name, file):
    (tmp_path / file).write_bytes(data)
    with pytest.raises(ReadError, match=f"this is .*{name}.*not read"):
        instruments.read(tmp_path / file)


def test_a_suffix_names_only_binary_data(read):
    assert read("f [Hz],L [dBm]\n1,2\n", "a.sta").trace().values.tolist() == [2]
    with pytest.raises(ReadError, match="instrument's state"):
        read("ab\0\1\2\3\4\5\6\7", "a.sta")
