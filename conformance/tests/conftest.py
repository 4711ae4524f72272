"""Run the real command in a scratch folder, and make small subjects for it."""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

UNRULY = Path(__file__).parent / "subjects" / "unruly.py"


@dataclass
class Finished:
    code: int
    output: str
    folder: Path

    @property
    def record(self):
        return json.loads((self.folder / "results.json").read_bytes())

    @property
    def results(self):
        return {result["id"]: result for result in self.record["requirements"]}

    @property
    def outcomes(self):
        return {id: result["outcome"] for id, result in self.results.items()}


@pytest.fixture
def cli(tmp_path):
    def run(*words, env=None):
        words = list(map(str, words))
        done = subprocess.run(
            [sys.executable, "-m", "nearfield_conformance", *words],
            cwd=tmp_path,
            env={**os.environ, **(env or {})},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=600,
        )
        output = done.stdout.decode(errors="replace")
        assert "nearfield_conformance/commands" not in output, output  # no traceback of ours
        out = words[words.index("--out") + 1] if "--out" in words else "nearfield-results"
        return Finished(done.returncode, output, tmp_path / out)

    return run


@pytest.fixture
def unruly():
    """The command of a subject that offers loop.inductance and misbehaves as told."""
    return lambda *words: shlex.join([sys.executable, str(UNRULY), *map(str, words)])
