"""`nearfield verify`, as a laboratory or its customer uses it."""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from nearfield_conformance.commands import main
from nearfield_reports.certificate.fields import FIELDS

SAMPLE = (Path(__file__).parents[2] / "samples" / "plan-format-1.toml").read_text(encoding="utf-8")
# With one point there is no plot, which keeps these tests quick.
QUICK = SAMPLE.replace('"10 MHz"', '"1 MHz"')
REST = [
    field for field in FIELDS if field.clause and field.name not in ("id", "laboratory", "item")
]
ISSUED = QUICK.replace("item =", "".join(f'{f.name} = "{f.example}"\n' for f in REST) + "item =")


def bench(folder, plan=QUICK, error=0.0):
    """The plan, and an ideal inductor's sweep as an analyser would save it."""
    frequency = np.linspace(1e6, 10e6, 19)
    z = 2j * np.pi * frequency * 8.97e-7 * (1 + error / 100)
    rows = [f"{f} {s.real} {s.imag}" for f, s in zip(frequency, (z - 50) / (z + 50), strict=True)]
    folder.mkdir(exist_ok=True)
    (folder / "loop.s1p").write_text("\n".join(["# Hz S RI R 50", *rows, ""]), encoding="ascii")
    (folder / "plan.toml").write_text(plan, encoding="utf-8")
    return str(folder / "plan.toml")


def stored(folder):
    return json.loads((folder / "plan-certificate" / "results.json").read_bytes())


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    assert main(["certify", bench(folder, ISSUED, error=5)]) == 1
    return folder


@pytest.fixture
def copy(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def edit(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new))


def test_a_moved_certificate_verifies_whatever_its_verdict(copy, capsys):
    assert main(["verify", str(copy / "plan-certificate" / "certificate.pdf")]) == 0
    assert "UNCHANGED" in capsys.readouterr().out
    assert main(["verify", str(copy / "plan.toml")]) == 0
    archive = str((copy / "plan-certificate").rename(copy.parent / "archive"))
    assert main(["verify", archive]) == 2
    assert main(["verify", archive, "--plan", str(copy / "plan.toml")]) == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "report"),
    [
        ("loop.s1p", b"# Hz", b"! note\n# Hz", "Input loop.s1p has changed"),
        ("loop.s1p", b"R 50", b"R 51", "Result measurements[0].results[0].measured[0]"),
        ("loop.s1p", b"R 50", b"R 50\nx", "cannot be recomputed"),
        ("plan.toml", b'"3 %"', b'"9 %"', "Result verdict is 'fail' in the record, and 'pass'"),
        ("plan-certificate/results.json", b'"fail"', b'"pass"', "Result verdict"),
        ("plan-certificate/results.json", b"serial 7", b"serial 8", "Result fields.item"),
        ("plan-certificate/results.json", b'"passed": true', b'"passed": false', "record gives"),
        ("plan-certificate/certificate.html", b"FAIL", b"PASS", "certificate.html has changed"),
        ("plan-certificate/certificate.xml", b">fail<", b">pass<", "certificate.xml has changed"),
        ("plan-certificate/certificate.pdf", b"%%EOF", b"%%EOF ", "certificate.pdf has changed"),
    ],
)
def test_any_change_is_reported(copy, capsys, name, old, new, report):
    edit(copy / name, old, new)
    assert main(["verify", str(copy / "plan-certificate")]) == 1
    assert report in capsys.readouterr().out


def test_a_document_changed_along_with_its_hash_is_reported(copy, capsys):
    out = copy / "plan-certificate"
    edit(out / "certificate.html", b"FAIL", b"PASS")
    new = hashlib.sha256((out / "certificate.html").read_bytes()).hexdigest()
    edit(out / "results.json", stored(copy)["documents"]["certificate.html"].encode(), new.encode())
    assert main(["verify", str(out)]) == 1
    assert "certificate.html is not the one that the record gives" in capsys.readouterr().out
