"""Comparing runs, and known failures."""

import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def check(cli, unruly):
    def run(out, mode, value="", *words):
        only = () if "--only" in words else ("--only", "loop.inductance")
        return cli("check", "--command", unruly(mode, value), "--out", out, *only, *words)

    return run


@pytest.mark.parametrize(
    ("new", "code", "words"),
    [
        (["scale", 1 + 1e-15], 0, "No regression"),
        (["scale", 1.01], 1, "new failure: LOOP-001"),
        (["scale", 1 + 5e-9], 1, "accuracy fell: LOOP-001"),
        (["right", "", "--only", "LOOP-001"], 1, "lost coverage: LOOP-002"),
        (
            ["greet", '{"domain": {"loop.*": {"a_over_b": [0, 0.19]}}}'],
            1,
            "lost coverage: LOOP-001",
        ),
    ],
)
def test_compare_trips_on_regressions_and_not_on_rounding(cli, check, tmp_path, new, code, words):
    check("old", "right")
    check("new", *new)
    done = cli("compare", "old/results.json", "new/results.json", "--markdown", "comment.md")
    assert done.code == code
    assert words in done.output
    assert ("### Regressions" in (tmp_path / "comment.md").read_text()) == bool(code)


def test_compare_replaces_only_its_own_markdown(cli, tmp_path):
    words = ("compare", *[SAMPLES / "results-format-1.json"] * 2, "--markdown")
    assert [cli(*words, "comment.md").code for _ in range(2)] == [0, 0]
    (tmp_path / "notes.md").write_text("mine")
    done = cli(*words, "notes.md")
    assert (done.code, (tmp_path / "notes.md").read_text()) == (2, "mine")
    assert "another place with --markdown" in done.output


def test_compare_reads_a_released_baseline_and_names_the_versions(cli, tmp_path):
    record = json.loads((SAMPLES / "results-format-1.json").read_bytes())
    (tmp_path / "new.json").write_text(json.dumps({**record, "suite_version": "9.0"}))
    done = cli("compare", SAMPLES / "results-format-1.json", "new.json")
    assert done.code == 0
    assert "suite versions differ" in done.output
    (tmp_path / "new.json").write_text(json.dumps({**record, "complete": False}))
    assert cli("compare", SAMPLES / "results-format-1.json", "new.json").code == 3


@pytest.mark.parametrize(
    ("content", "words"), [("{", "not JSON"), ("[]", "no record"), ('{"format": 2}', "Upgrade")]
)
def test_compare_refuses_what_is_no_record(cli, tmp_path, content, words):
    (tmp_path / "bad.json").write_text(content)
    done = cli("compare", "bad.json", "bad.json")
    assert done.code == 2
    assert words in done.output


def test_known_failures_turn_ci_green_but_are_strict(check):
    words = ("--only", "LOOP-00[123]", "--known-failures", SAMPLES / "known-failures-format-1.toml")
    known = check("out", "scale", 2, *words)
    assert (known.code, known.record["verdict"]) == (0, "partial")
    assert known.outcomes["LOOP-001"] == "known-failure"
    stale = check("out", "right", "", *words)
    assert stale.code == 1
    assert "Remove the stale entry" in stale.output


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('requirement = "LOOP-001"', "reason"),
        ('requirement = "LOOP-001"\nreason = " "', "has no reason"),
        ('requirement = "LOOP-1"\nreason = "x"', "no requirement id"),
    ],
)
def test_a_known_failure_needs_an_id_and_a_reason(check, tmp_path, entry, words):
    (tmp_path / "known.toml").write_text(f"[[failure]]\n{entry}")
    done = check("out", "right", "", "--known-failures", "known.toml")
    assert done.code == 2
    assert words in done.output
