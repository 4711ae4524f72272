"""The saved sample plan as a draft and as an issued certificate, with a sweep to go with it."""

import json
from pathlib import Path

import numpy as np
from nearfield_reports.certificate.fields import FIELDS

SAMPLE = (Path(__file__).parents[1] / "samples" / "plan-format-1.toml").read_text(encoding="utf-8")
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
