"""Other people's programs as subjects, and the command that shows them side by side."""

import math
import sys
from importlib import import_module, metadata
from pathlib import Path

import numpy as np
import pytest
from nearfield import loop, multipole, scan
from nearfield_conformance.declare import catalogue
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server
from nearfield_conformance.subjects.source import peer_names
from nearfield_peers import _package, _straight

# The peers warn of their own overflows and thick wires. As subjects, they run with these ignored.
pytestmark = pytest.mark.filterwarnings("ignore")

ROOT = Path(__file__).parents[3]
# A later release may mend a fault, so each is asserted only of the version that it was seen in.
MEASURED = {
    "cfsem": "14.0.1",
    "geoana": "0.8.1",
    "inductance": "0.2.0",
    "magpylib": "6.3.0",
    "momwire": "0.84.3",
    "nec2c": "1.3",
    "pymininec": "1.2.0",
}


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")  # momwire's threads cost more than they save here


def peer(name, *, as_measured=False):
    adapter = import_module(f"nearfield_peers.{name}")
    try:
        version = adapter.handshake()["version"]
    except SystemExit as missing:
        pytest.skip(str(missing))
    if as_measured and version != MEASURED[name]:
        pytest.skip(f"this was measured on {name} {MEASURED[name]}, and {version} is installed")
    return adapter


def judged(adapter, id, *, full_domain=False):
    (requirement,) = catalogue.select([id], "numerical")
    profile = adapter.PROFILE if requirement.limit_for(adapter.PROFILE) else "numerical"
    client = Client(lambda: Server(adapter), full_domain=full_domain)
    return examine(requirement, client, profile)


def test_every_peer_is_in_the_extra_and_the_manual():
    assert sorted(MEASURED) == peer_names()
    manual = (ROOT / "docs" / "peers.md").read_text(encoding="utf-8")
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    extra = next(line for line in project.splitlines() if line.startswith("peers ="))
    for name, version in MEASURED.items():
        assert f"| `{name}` | {version} |" in manual
        assert name == "nec2c" or f'"{name}"' in extra


# A quick sample. `nearfield matrix` runs them all.
SOUND = {
    "cfsem": "MULTIPOLE-001 MULTIPOLE-002 MULTIPOLE-003 MULTIPOLE-022 MULTIPOLE-028",
    "geoana": "MULTIPOLE-001 MULTIPOLE-020 MULTIPOLE-022",
    "inductance": "LOOP-001 MULTIPOLE-001 MULTIPOLE-020 MULTIPOLE-026",
    "magpylib": "MULTIPOLE-020 MULTIPOLE-021 MULTIPOLE-022 MULTIPOLE-023",
    "momwire": "LOOP-085 LOOP-090 LOOP-091 LOOP-096 MULTIPOLE-050 SCATTERER-053",
    "nec2c": "LOOP-090 LOOP-091 LOOP-092 LOOP-096 LOOP-097 LOOP-098 LOOP-099 LOOP-180 "
    "SCATTERER-051 SCATTERER-052 SCATTERER-053 SCATTERER-054 SCATTERER-061 SCATTERER-081",
    "pymininec": "LOOP-090 LOOP-091 LOOP-093 LOOP-096 LOOP-099 SCATTERER-053 SCATTERER-054",
}


@pytest.mark.parametrize(("name", "id"), [(n, id) for n in SOUND for id in SOUND[n].split()])
def test_a_peer_passes_where_it_is_sound(name, id):
    result = judged(peer(name), id)
    assert result.outcome == "pass", result.message or result.worst


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("inductance", "MULTIPOLE-003"),
        ("inductance", "MULTIPOLE-021"),
        ("inductance", "MULTIPOLE-022"),
        ("geoana", "MULTIPOLE-004"),
        ("geoana", "MULTIPOLE-021"),
        ("geoana", "SCAN-059"),
        ("nec2c", "LOOP-092"),
        ("pymininec", "LOOP-093"),
    ],
)
def test_ordinary_cases_find_a_known_fault(name, id):
    assert judged(peer(name, as_measured=True), id, full_domain=True).outcome == "fail"


def test_inductance_finds_no_coupling_at_10_km():
    assert peer("inductance", as_measured=True).multipole_mutual_inductance(1, 1, 1e4) == 0
    assert multipole.mutual_inductance(1, 1, 1e4) == pytest.approx(1.9739e-18, rel=1e-4, abs=0)


@pytest.mark.parametrize("name", ["geoana", "inductance"])
def test_the_field_is_nan_beside_the_wire(name):
    field = peer(name, as_measured=True).multipole_loop_field(1.0, np.array([1 + 1e-8, 0, 0]))
    assert np.isnan(field[2])


def test_geoana_divides_by_zero_half_a_radius_up_the_axis():
    assert math.isnan(peer("geoana", as_measured=True).multipole_mutual_inductance(1, 1e-4, 0.5))


def test_geoanas_dipoles_are_right_but_for_the_displacement_current():
    geoana = peer("geoana", as_measured=True)
    moment, none, points = np.array([1, 2j, -0.5]), np.zeros(3), np.array([[0.3, -0.2, 0.1]])
    # Its E is over sigma, where its documentation has sigma + j omega eps0.
    lacking = 2j * math.pi * 1e8 * 8.8541878188e-12 / geoana._FREE_SPACE
    for *case, factor in (
        (moment, none, points, "electric", lacking),
        (moment, none, points, "magnetic", 1),
        (none, moment, points, "electric", 1),
        (none, moment, points, "magnetic", 1),
    ):
        expected = factor * scan.dipole_field(1e8, *case)
        np.testing.assert_allclose(geoana.scan_dipole_field(1e8, *case), expected, rtol=1e-8)


def test_nec2c_loses_a_small_loops_reactance():
    case = (9e3, 0.16, 0.002, 20)
    assert (1 / loop.admittance(*case)).imag == pytest.approx(0.0507, rel=1e-3)
    assert abs((1 / peer("nec2c", as_measured=True).loop_admittance(*case)).imag) > 5


def test_pymininecs_inductance_jumps_where_its_kernel_changes():
    mininec = peer("pymininec", as_measured=True)

    def jump(admittance, wire_radius, *gap):
        frequencies = 299.8e6 * 1e-4 / wire_radius * np.array([0.9999, 1.0001])
        below, above = ((1 / admittance(f, 0.16, wire_radius, *gap, 20)).imag for f in frequencies)
        return above / below - 1

    gap = 2 * math.pi * 0.16 / 36
    assert jump(mininec.loop_gap_admittance, 0.02, gap) == pytest.approx(0.055, abs=1e-3)
    assert jump(mininec.loop_admittance, 0.02) == pytest.approx(0.038, abs=1e-3)  # 20 segments
    thickest = mininec.handshake()["domain"]["loop.*"]["a_over_b"][1]
    assert jump(mininec.loop_admittance, thickest * 0.16) < 0.005


# Each regime gives the cases at a size, for a loop of radius 1 m and many directions t.
REGIMES = {
    "apart": ("mutual_inductance", ..., lambda size, t: (1.0, 1.0, size * (1 + t / 200))),
    "unlike": ("mutual_inductance", ..., lambda size, t: (1.0, 1 / size, t)),
    "unlike, reversed": ("mutual_inductance", ..., lambda size, t: (1 / size, 1.0, t)),
    "from the wire": (
        "loop_field",
        ...,
        lambda size, t: (1.0, np.array([1 + size * math.cos(t), 0, size * math.sin(t)])),
    ),
    "from the axis": ("loop_field", 0, lambda size, t: (1.0, np.array([size, 0, 0.1 + t / 2]))),
}


def worst_error(adapter, regime, size):
    operation, part, case_at = REGIMES[regime]
    errors = []
    for t in np.linspace(0.05, 6.2, 40):
        got, expected = (
            np.asarray(function(*case_at(size, t)))[part]
            for function in (
                getattr(adapter, f"multipole_{operation}"),
                getattr(multipole, operation),
            )
        )
        errors.append(np.linalg.norm(got - expected) / np.linalg.norm(expected))
    return np.nan_to_num(np.max(errors), nan=math.inf)


@pytest.mark.parametrize(
    ("name", "regime", "low", "high", "limit", "beyond"),
    [
        ("cfsem", "apart", 1e-7, 9e5, 1e-8, []),
        ("cfsem", "unlike", 2, 1e4, 1e-8, []),
        ("cfsem", "from the wire", 1e-7, 1e6, 2.5e-8, []),
        ("cfsem", "from the axis", 1e-9, 0.1, 1e-8, []),
        ("geoana", "apart", 1e-4, 50, 1e-8, [1e-5, 500]),
        ("geoana", "unlike", 2, 100, 1e-8, [1e3]),
        ("geoana", "unlike, reversed", 2, 100, 1e-8, []),
        ("geoana", "from the wire", 1e-7, 500, 1e-8, [1e-8, 5e3]),
        ("geoana", "from the axis", 1e-9, 0.1, 1e-8, []),
        ("inductance", "apart", 1e-4, 50, 1e-8, [1e-5, 500]),
        ("inductance", "unlike", 2, 100, 1e-8, [1e3]),
        ("inductance", "from the wire", 1e-7, 500, 1e-8, [1e-8, 5e3]),
        ("inductance", "from the axis", 3e-3, 0.1, 1e-8, [3e-4]),
        ("magpylib", "from the wire", 1e-7, 1e6, 1e-8, []),
        ("magpylib", "from the axis", 1e-9, 0.1, 1e-8, []),
    ],
)
def test_the_manuals_sound_ranges(name, regime, low, high, limit, beyond):
    adapter = peer(name, as_measured=True)
    assert max(worst_error(adapter, regime, size) for size in np.geomspace(low, high, 8)) < limit
    assert all(worst_error(adapter, regime, size) > limit for size in beyond)


def test_a_gap_must_be_one_of_the_segments():
    segments, ports = _straight.gap_mesh(0.5, np.array([0.2, 0.0]), 0.1)
    assert (segments, list(ports)) == (5, [4, 2])
    for position, gap_width in ((0.03, 0.1), (0.0, 0.15), (0.0, 0.0)):
        with pytest.raises(NotImplementedError, match="gap"):
            _straight.gap_mesh(0.5, np.array([position]), gap_width)


def test_a_missing_package_gets_a_remedy(monkeypatch):
    def version(package):
        raise metadata.PackageNotFoundError(package)

    monkeypatch.setattr(_package.metadata, "version", version)
    with pytest.raises(SystemExit, match="pip install geoana"):
        import_module("nearfield_peers.geoana").handshake()


RIGHT = """
import math
def loop_inductance(loop_radius, wire_radius):
    return 4e-7 * math.pi * loop_radius * (math.log(8 * loop_radius / wire_radius) - 2)
"""
THIN_ONLY = (
    RIGHT.replace("- 2)", "- 2) * (1 + (wire_radius > 0.01 * loop_radius))")
    + """
def handshake():
    return {"version": "<b>|1", "domain": {"loop.*": {"a_over_b": [1e-4, 0.009]}}}
"""
)


def row(output, first):
    line = next(line for line in output.splitlines() if line.startswith(first))
    return [cell.strip() for cell in line.split("  ") if cell.strip()][1:]


def test_the_matrix_shows_passes_failures_and_the_full_domain(cli, tmp_path):
    subjects = {"right.py": RIGHT, "thin.py": THIN_ONLY, "wrong.py": RIGHT.replace("8 *", "4 *")}
    for name, code in subjects.items():
        (tmp_path / name).write_text(code, encoding="ascii")
    only = ["--only", "LOOP-001", "--only", "LOOP-003", "--only", "MULTIPOLE-001"]
    done = cli("matrix", *subjects, "builtin", *only, "--markdown", "matrix.md")
    assert done.code == 0
    assert row(done.output, "loop.inductance") == ["1/1", "1/1 (0/1 FAIL)", "0/1 FAIL", "1/1"]
    assert row(done.output, "multipole.mutual_inductance") == ["-", "-", "-", "1/1"]
    assert "(at worst 1e+08 times the limit)" in done.output
    assert "Declares a_over_b 0.0001 to 0.009 for loop.inductance" in done.output
    assert "nearfield check --impl thin.py --full-domain --only LOOP-001" in done.output
    page = (tmp_path / "matrix.md").read_text(encoding="utf-8")
    assert "| loop.inductance | 1/1 | 1/1 (0/1 FAIL) | 0/1 FAIL | 1/1 |" in page
    assert "| thin.py | &#60;b&#62;&#124;1 | numerical | partial |" in page


def test_a_missing_peer_is_never_a_pass(cli, tmp_path):
    only = ["--only", "LOOP-090"]
    done = cli("matrix", "nec2c", "builtin", *only, env={"PATH": str(tmp_path)})
    assert done.code == 3
    assert row(done.output, "nec2c") == ["?", "?", "not installed", "0", "?"]
    assert row(done.output, "loop.inductance") == ["?", "1/1"]
    assert "apt install nec2c" in done.output


def test_without_names_every_peer_has_a_column(cli):
    peer("magpylib")
    done = cli("matrix", "--only", "MULTIPOLE-024")
    assert done.code == 0
    assert row(done.output, "Operation") == peer_names()
    assert row(done.output, "magpylib")[1:3] == ["numerical", "partial"]
    assert row(done.output, "momwire")[2] in ("not asked", "not installed")


def test_a_subject_that_never_starts_or_offers_nothing_is_not_judged(cli, tmp_path):
    (tmp_path / "empty.py").write_text("", encoding="ascii")
    quitter = f'"{Path(sys.executable).as_posix()}" -c pass'
    for subject, said in ((["--command", quitter], "never started"), (["empty.py"], "offers none")):
        done = cli("matrix", *subject, "--only", "LOOP-001")
        assert done.code == 3
        assert said in done.output


def test_the_matrix_refuses_bad_usage_and_spares_a_users_file(cli, tmp_path):
    done = cli("matrix", "builtin", "geoanna")
    assert (done.code, "Did you mean 'geoana'" in done.output) == (2, True)
    (tmp_path / "notes.md").write_text("mine", encoding="ascii")
    assert cli("matrix", "builtin", "--only", "LOOP-001", "--markdown", "notes.md").code == 2
    assert (tmp_path / "notes.md").read_text(encoding="ascii") == "mine"
