"""Ways to run a procedure.

`judge` takes one of the independent `benches`, `bench` varies the procedure's example plan, and
`measure` writes a new plan.
"""

import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from nearfield_conformance.lab.certificates.certification import carry_out, carry_out_plan
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.keys import as_toml
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.procedures.declaration import Outcome
from nearfield_conformance.lab.procedures.example_plan import example_files
from nearfield_conformance.lab.procedures.simulation import touchstone
from nearfield_fixtures import recordings

sound_example = cache(example_files)
# The standard uncertainties in a plan of `measure`, unless the test gives others.
BUDGETS = {
    "loop-inductance": ["0.5 %"],
    "loop-resonance": ["10 ppm"],
    "balance": ["0.03 dB", "0.2 deg"],
    "validation-factor": ["0.2 dB"],
}


@dataclass
class Bench:
    """A plan, and what its procedure hands back before any uncertainty is propagated."""

    plan: Path
    outcome: Outcome | None = None

    def run(self):
        (step,) = map(read_step, read_plan(self.plan).measurements)
        with np.errstate(all="ignore"):
            outcome = step.procedure.run(Measurement(step.table, Sources(self.plan)))
        return replace(self, outcome=outcome)

    def certified(self):
        """The measurement's record, and its results by name."""
        (measurement,) = carry_out_plan(self.plan).measurements
        return measurement, {result.name: result for result in measurement.results}

    def value(self, name, model="measure", **changes):
        """A quantity's "measure" or "nominal" model, with `changes` in place of those inputs."""
        (quantity,) = (found for found in self.outcome.quantities if found.name == name)
        inputs = {key: np.asarray(item.value)[()] for key, item in self.outcome.inputs.items()}
        return np.ravel(getattr(quantity, model)({**inputs, **changes}))

    def input(self, name):
        return np.asarray(self.outcome.inputs[name].value)

    @property
    def cause(self):
        """The faults that the quantities name, as one text."""
        return " ".join(quantity.fault for quantity in self.outcome.quantities).strip()

    def says(self, kind, words):
        """Whether a finding of this kind holds these words."""
        return any(found.kind == kind and words in found.text for found in self.outcome.findings)


@pytest.fixture
def bench(tmp_path):
    """A procedure's example plan, with other recordings or keys, run up to its model."""

    def make(procedure, files=(), budget=None, run=True, **keys):
        """A key that is None is left out. `budget` replaces the example's."""
        files = {**sound_example(procedure), **dict(files)}
        plan = files["plan.toml"].decode()
        if budget is not None:
            plan = plan[: plan.index("[[measurement.uncertainty]]")]
            for line in budget:
                pairs = (f"{key} = {as_toml(value)}\n" for key, value in line.items())
                plan += "[[measurement.uncertainty]]\n" + "".join(pairs)
        for key, value in keys.items():
            plan = re.sub(rf"(?m)^{key} = .*\n", "", plan)
            if value is not None:
                plan = plan.replace("\nprocedure = ", f"\n{key} = {as_toml(value)}\nprocedure = ")
        for name, data in {**files, "plan.toml": plan.encode()}.items():
            (tmp_path / name).write_bytes(data)
        made = Bench(tmp_path / "plan.toml")
        return made.run() if run else made

    return make


@pytest.fixture
def judge(tmp_path):
    """The record of the one measurement of a `benches.bench.Bench`."""

    def run(bench):
        plan = bench.write(tmp_path)
        (step,) = map(read_step, read_plan(plan).measurements)
        record, _simulated = carry_out(step, Sources(plan))
        return record

    return run


@pytest.fixture
def public():
    """A public recording's path, as a plan states it."""

    def find(name):
        path = recordings.locate(recordings.manifest()[name])
        if path is None:
            pytest.skip(f"{name} is absent: set NEARFIELD_RECORDINGS, or download the recordings")
        return path.absolute().as_posix()

    return find


@pytest.fixture
def measure(tmp_path):
    """Carry out a procedure. The recording is the first of `files`, unless it is named.

    `budget` lists standard uncertainties, and `line` holds keys to add to each of their lines.
    """

    def run(procedure, files, corrections=(), budget=None, line=None, **keys):
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        keys = {"procedure": procedure, "recording": next(iter(files), None), **keys}
        sizes = BUDGETS[procedure] if budget is None else budget
        keys["uncertainty"] = [{"source": size, "standard": size, **(line or {})} for size in sizes]
        keys["correction"] = list(corrections)
        plan = tmp_path / "plan.toml"
        text = f'certificate = {{ id = "1" }}\nmeasurement = {as_toml(keys)}'
        plan.write_text(text, encoding="utf-8")
        (step,) = map(read_step, read_plan(plan).measurements)
        record, _simulated = carry_out(step, Sources(plan))
        return record

    return run


@pytest.fixture
def two_port():
    """The Touchstone file of a reciprocal two-port."""

    def make(frequency, through, s11=0.01, s22=0.01):
        s = np.empty((frequency.size, 2, 2), complex)
        s[:, 0, 0] = s11
        s[:, 1, 1] = s22
        s[:, 0, 1] = s[:, 1, 0] = through
        return touchstone("", frequency, s)

    return make
