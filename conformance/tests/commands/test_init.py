"""The three starter subjects work as `nearfield init` says."""

import shlex
import shutil
import subprocess

import pytest


@pytest.mark.parametrize(
    ("language", "needs"), [("python", None), ("c", "cc"), ("octave", "octave-cli")]
)
def test_a_starter_passes(cli, tmp_path, language, needs):
    if needs and not shutil.which(needs):
        pytest.skip(f"{needs} is not installed, so the {language} starter was left out")
    *build, check = (shlex.split(line) for line in cli("init", language).output.splitlines()[1:])
    for command in build:
        subprocess.run(
            [*command, "-std=c99", "-Wall", "-Wextra", "-Werror"], cwd=tmp_path, check=True
        )
    smoke = cli("smoke", *check[2:])
    assert smoke.code == 0
    assert '> {"id": 0, "op": "hello", "protocol": 1}' in smoke.output
    done = cli(*check[1:])
    assert (done.code, done.record["verdict"]) == (0, "partial")
    assert done.outcomes["LOOP-001"] == done.outcomes["SCAN-014"] == "pass"
    assert cli("init", language).code == 2


@pytest.mark.parametrize(
    ("mode", "code", "words"), [("banner", 3, "send banners"), ("array", 1, "the shape [1]")]
)
def test_smoke_explains_a_broken_subject(cli, unruly, mode, code, words):
    done = cli("smoke", "--command", unruly(mode))
    assert done.code == code
    assert words in done.output
