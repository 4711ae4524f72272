"""Several files as one scan, in `nearfield inspect` and in a plan."""

import errno
import tomllib
from pathlib import Path

import pytest
from nearfield import instruments
from nearfield_conformance.commands import _inspection, main
from nearfield_conformance.lab.plans.keys import SCAN, Key, Table, several
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.procedures.example_plan import example_files
from nearfield_reports import folder

STATED = ["low.csv", "high.csv", "--heights", "5 mm, 10 mm"]


@pytest.fixture(autouse=True)
def layers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, level in (("low.csv", 20), ("high.csv", 10)):
        rows = "".join(f"{x},{y},{level + x}\n" for x in (0, 1) for y in (0, 1))
        Path(name).write_text(f"x [mm],y [mm],Hx [dBuA/m]\n{rows}")


def test_a_volume_is_described_and_drawn(capsys):
    assert main(["inspect", *STATED, "--plot", "map.svg", "--layer", "1 cm"]) == 0
    assert "a volume of 2 layers, each a grid of 2 by 2" in capsys.readouterr().out
    assert Path("map.svg").read_text(encoding="utf-8").rstrip().endswith("</svg>")


@pytest.mark.parametrize(("layer", "z", "row"), [(None, 5, [20, 21]), ("9 mm", 10, [10, 11])])
def test_the_map_is_of_the_nearest_layer_or_the_peaks(layer, z, row):
    scan = instruments.read(STATED[:2], heights=STATED[3])
    drawn = _inspection.plot(scan, None, None, layer).map
    assert f"z = {z} mm" in drawn.label
    assert drawn.values == [row, row]


def test_a_failed_write_leaves_the_old_image(monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("map.svg").write_text("old")
    monkeypatch.setattr(folder, "rename", fail)
    assert main(["inspect", "low.csv", "--plot", "map.svg", "--force"]) == 2
    assert Path("map.svg").read_text() == "old"
    assert {path.name for path in Path().iterdir()} == {"low.csv", "high.csv", "map.svg"}


def test_a_plan_joins_files_and_hashes_each():
    files = dict(example_files("plane-to-plane"))
    lines = files.pop("near.csv").decode().splitlines(keepends=True)
    head = [line for line in lines if line[0] not in "-0123456789"]
    rows = lines[len(head) :]
    left = [row for row in rows if row.startswith("-")]
    files["left.csv"] = "".join(head + left).encode()
    files["right.csv"] = "".join(head + [row for row in rows if not row.startswith("-")]).encode()
    files["plan.toml"] = files["plan.toml"].replace(b'"near.csv"', b'["left.csv", "right.csv"]')
    for name, data in files.items():
        Path(name).write_bytes(data)
    assert main(["certify", "plan.toml", "--out", "out"]) == 0
    [record] = Path("out").glob("*.json")
    assert all(name in record.read_text(encoding="utf-8") for name in ("left.csv", "right.csv"))
    assert main(["verify", "out"]) == 0
    Path("right.csv").write_bytes(files["right.csv"] + b"\n")
    assert main(["verify", "out"]) == 1


@pytest.mark.parametrize("named", ['["low.csv", "high.csv"]', '[["low.csv", "high.csv"]]'])
def test_a_plan_states_a_height_for_each_listed_file(named):
    Path("plan.toml").write_text(f"recording = {named}")
    typed = {**tomllib.loads(f"recording = {named}"), "layout": {"heights": ["5 mm", "10 mm"]}}
    table = Table(typed, "plan.toml", {}).read(
        [Key("recording", several(SCAN), "", "")], ["layout"]
    )
    measurement = Measurement(table, Sources(Path("plan.toml")))
    last = measurement.scan("recording", len(table["recording"]) - 1)
    assert last.positions[-1, 2] == pytest.approx(0.01)
    assert last.component().values[-1, 0] == 11
