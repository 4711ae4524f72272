"""Several files as one scan."""

import shutil

import pytest
from nearfield.instruments import ReadError, read

COLUMNS = "x [mm], y [mm], Hx [A/m]"


@pytest.fixture
def files(tmp_path):
    """Two layers without headings or z. A layer's values are its height in millimetres."""
    (tmp_path / "scan").mkdir()
    paths = [tmp_path / "scan" / f"at_{z}mm.txt" for z in (5, 10)]
    for path, z in zip(paths, (5, 10), strict=True):
        path.write_text("".join(f"{x} {y} {z}\n" for x in (0, 1) for y in (0, 1, 2)))
    return paths


@pytest.mark.parametrize("form", ["list", "folder", "zip", "gztar"])
def test_layers_stack_at_their_stated_heights(files, form):
    folder = files[0].parent
    (folder / "README.md").write_text("Two layers")
    named = {"list": files, "folder": folder}.get(form) or shutil.make_archive(folder, form, folder)
    scan = read(named, columns=COLUMNS, heights=["5 mm", "10 mm"], frequency="1 MHz")
    assert scan.component().values[:, 0] == pytest.approx(scan.positions[:, 2] * 1e3)
    assert "12, a volume of 2 layers, each a grid of 2 by 3" in repr(scan)
    assert len(scan.files) == (2 if form in ("list", "folder") else 1)


def test_layers_without_z_ask_for_heights(files):
    with pytest.raises(ReadError, match=r'same points.*--heights "LENGTH, LENGTH"'):
        read(files, columns=COLUMNS)
    assert len(read(files, columns=COLUMNS, heights="5 mm, 10 mm").positions) == 12


def test_components_and_frequencies_join_across_units(tmp_path):
    paths = []
    for name, unit, x in (("Hx", "mm", 9), ("Hy", "m", 0.009)):
        for frequency in (2, 1):
            paths.append(tmp_path / f"{name}{frequency}.csv")
            paths[-1].write_text(
                f"x [{unit}],y [m],f [Hz],{name} [A/m]\n{x},0,{frequency},{frequency}\n"
            )
    assert [part.values.tolist() for part in read(paths).components] == [[[1, 2]]] * 2


@pytest.mark.parametrize(
    ("second", "layout", "message"),
    [
        ("x [mm],y [mm],z [mm],H [A/m]\n0,0,1,2\n5,0,1,2\n", {}, "more than one value at x = 0"),
        ("x [mm],y [mm],H [A/m]\n0,0,2\n", {"heights": "3 mm, 4 mm"}, "but it has z = 1 mm"),
        ("x [mm],y [mm],H [A/m]\n0,0,2\n", {"heights": "1 mm"}, "number of heights, 1"),
        ("x [mm],y [mm],H [A/m]\n0,0,2\n", {"heights": "1,5 mm, 2 mm"}, "decimal points"),
        ("f [Hz],H [A/m]\n1,2\n", {}, "b.csv: this is a sweep"),
    ],
)
def test_refusals(tmp_path, second, layout, message):
    (tmp_path / "a.csv").write_text("x [mm],y [mm],z [mm],H [A/m]\n0,0,1,2\n")
    (tmp_path / "b.csv").write_text(second)
    with pytest.raises(ReadError, match=message):
        read([tmp_path / "a.csv", tmp_path / "b.csv"], **layout)


def test_a_damaged_layer_in_a_folder_is_not_left_out(files):
    files[1].write_text("")
    with pytest.raises(ReadError, match="at_10mm"):
        read(files[0].parent, columns=COLUMNS)
