"""`nearfield certify`, as a laboratory uses it."""

import hashlib
from pathlib import Path

import jsonschema
import pytest
from nearfield import loop
from nearfield_conformance import certify
from nearfield_conformance.commands import main
from nearfield_reports.certificate import record
from sample_plan import ISSUED, QUICK, REST, SAMPLE, bench, stored

FILES = {"results.json", "certificate.html", "certificate.pdf", "certificate.xml"}


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_the_smallest_plan(tmp_path, capsys):
    assert main(["certify", bench(tmp_path, SAMPLE)]) == 0
    assert "2026-0042: PASS [DRAFT]" in capsys.readouterr().out
    assert set(files(tmp_path / "plan-certificate")) == FILES
    found = stored(tmp_path)
    jsonschema.validate(found, record.schema())
    assert (found["format"], found["complete"], found["simulated"]) == (1, True, False)
    assert found["requirements"] == [
        {
            "id": "M1-inductance",
            "operation": "loop-inductance",
            "evidence": "measured",
            "outcome": "pass",
            "cases": 19,
            "verdict": "pass",
        }
    ]
    sweep = hashlib.sha256((tmp_path / "loop.s1p").read_bytes()).hexdigest()
    assert found["inputs"][1]["sha256"] == sweep
    assert found["missing"] == [field.name for field in REST]
    assert all(check["cases"] > 0 for check in found["software"]["checks"])


@pytest.mark.parametrize(
    ("plan", "error", "verdict", "code"),
    [
        (QUICK, 2.5, "conditional-pass", 3),
        (QUICK, 3.5, "conditional-fail", 3),
        (QUICK, 5, "fail", 1),
        (QUICK.replace('"non-binary"', '"simple"'), 2.5, "pass", 0),
        (QUICK.replace('"non-binary"', '"guarded"'), 2.5, "fail", 1),
        (QUICK[: QUICK.index("[[measurement.unc")], 0, "no-statement", 3),
    ],
    ids=lambda value: str(value)[:16],
)
def test_the_exit_code_follows_the_verdict(tmp_path, plan, error, verdict, code):
    assert main(["certify", bench(tmp_path, plan, error)]) == code
    assert stored(tmp_path)["verdict"] == verdict


def test_the_worst_measurement_decides(tmp_path):
    tight = QUICK[QUICK.index("[[") :].replace('"3 %"', '"0.2 %"')
    certificate = certify(Path(bench(tmp_path, QUICK + tight, 1.5)))
    assert [item.outcome for item in certificate.requirements] == ["pass", "fail"]
    assert certificate.verdict == "fail"


def test_a_plan_may_declare_itself_simulated(tmp_path):
    certificate = certify(
        Path(bench(tmp_path, QUICK.replace("item =", "simulated = TRUE\nitem =")))
    )
    assert (certificate.simulated, certificate.requirements[0].evidence) == (True, "simulated")


def test_a_library_that_fails_its_check_cannot_pass(tmp_path, monkeypatch):
    sound = loop.inductance
    monkeypatch.setattr(loop, "inductance", lambda *a, **k: sound(*a, **k) * 1.0001)
    certificate = certify(Path(bench(tmp_path)))
    assert (certificate.verdict, certificate.requirements[0].outcome) == ("no-statement", "not-run")
    assert "failed its own check of loop.inductance" in certificate.findings[0].text


def test_a_failed_run_leaves_no_older_draft_in_place(tmp_path, capsys):
    plan, out = bench(tmp_path), tmp_path / "plan-certificate"
    assert main(["certify", plan]) == 0
    first = files(out)
    (tmp_path / "loop.s1p").write_text("# Hz S RI R 50\n1e6 0.5\n", encoding="ascii")
    assert main(["certify", plan]) == 2
    assert "loop.s1p" in capsys.readouterr().err
    assert (files(out), files(out / "previous")) == ({}, first)


def test_an_issued_certificate_is_never_lost(tmp_path, capsys):
    plan, out = bench(tmp_path, ISSUED), tmp_path / "plan-certificate"
    assert main(["certify", plan]) == 0
    first = files(out)
    bench(tmp_path, ISSUED, error=9)
    assert main(["certify", plan]) == 2
    assert "holds an issued certificate" in capsys.readouterr().err
    assert files(out) == first
    assert main(["certify", plan, "--replace"]) == 1
    second = files(out)
    bench(tmp_path, "not a plan")
    assert main(["certify", plan, "--replace"]) == 2
    assert f"still stands in {out}: 2026-0042, FAIL" in capsys.readouterr().err
    assert (files(out), files(out / "replaced" / "1")) == (second, first)
    assert not (out / "replaced" / "2").exists()


def test_a_bad_plan_makes_no_folder(tmp_path):
    assert main(["certify", bench(tmp_path, "not a plan")]) == 2
    assert {path.name for path in tmp_path.iterdir()} == {"plan.toml", "loop.s1p"}


def test_the_plans_own_folder_may_take_the_certificate(tmp_path):
    command = ["certify", bench(tmp_path, ISSUED), "--out", str(tmp_path), "--replace"]
    assert (main(command), main(command), main(["verify", str(tmp_path)])) == (0, 0, 0)
    assert set(files(tmp_path)) == FILES | {"plan.toml", "loop.s1p"}


def test_a_users_own_file_is_left_alone(tmp_path):
    (tmp_path / "certificate.pdf").write_bytes(b"mine")
    assert main(["certify", bench(tmp_path), "--out", str(tmp_path), "--replace"]) == 2
    assert (tmp_path / "certificate.pdf").read_bytes() == b"mine"


@pytest.mark.parametrize("command", ["certify", "verify"])
@pytest.mark.parametrize("name", ["absent.toml", ".", "other.json"])
def test_a_wrong_path_is_bad_input(tmp_path, command, name):
    (tmp_path / "other.json").write_text('{"format": 1}', encoding="ascii")
    assert main([command, str(tmp_path / name)]) == 2
