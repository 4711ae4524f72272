"""Run nec2c on a deck of cards."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest


def run(cards):
    """The text that nec2c prints for these cards, which stand between CE and EN."""
    if not shutil.which("nec2c"):
        pytest.skip("nec2c is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "deck").write_text("\n".join(["CE", *cards, "EN", ""]), encoding="ascii")
        subprocess.run(["nec2c", "-i", "deck", "-o", "out"], cwd=scratch, check=True)
        return Path(scratch, "out").read_text(encoding="ascii")


def blocks(output, title, columns):
    """Each table under `title` whose rows hold this many numbers, as [table][row][column]."""
    tables = []
    for text in output.split(title)[1:]:
        rows = []
        for line in text.splitlines():
            try:
                numbers = [float(word) for word in line.split()]
            except ValueError:
                numbers = []
            if len(numbers) == columns:
                rows.append(numbers)
            elif rows:
                break
        tables.append(rows)
    return np.array(tables)


def impedances(output):
    """The input impedance in ohms, [run][source]."""
    rows = blocks(output, "ANTENNA INPUT PARAMETERS", 11)
    return rows[..., 6] + 1j * rows[..., 7]


def currents(output):
    """The current in amperes, [run][segment]."""
    rows = blocks(output, "CURRENTS AND LOCATION", 10)
    return rows[..., 6] + 1j * rows[..., 7]


def near_fields(output, field):
    """The "ELECTRIC" or "MAGNETIC" field, [run][point][3], in V/m or A/m."""
    rows = blocks(output, f"NEAR {field} FIELDS", 9)
    return rows[..., 3::2] * np.exp(1j * np.radians(rows[..., 4::2]))
