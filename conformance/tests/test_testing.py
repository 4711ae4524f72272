"""The requirements as tests inside a user's own pytest run."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("factor", "only", "code", "words"),
    [
        (1, ["LOOP-00[124]"], 0, "2 passed, 1 skipped"),
        (2, ["LOOP-001"], 1, "too large by a factor of 2"),
        (1, ["LOOP-004"], 1, "offers none of the selected"),
    ],
)
def test_requirements_run_in_a_users_own_pytest(tmp_path, unruly, factor, only, code, words):
    (tmp_path / "test_mine.py").write_text(
        "from nearfield_conformance.testing import requirement_tests\n"
        f"test_nearfield = requirement_tests(command={unruly('scale', factor)!r}, only={only})\n"
    )
    command = [sys.executable, "-m", "pytest", "--alluredir", "allure"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == code
    assert words in done.stdout
    assert all("Doubly loaded loop" in p.read_text() for p in tmp_path.glob("allure/*-result.json"))
