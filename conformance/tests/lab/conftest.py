"""A procedure's example plan, with other recordings or keys, run up to its measurement model."""

import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from nearfield_conformance.lab.certificates.certification import certify
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.keys import as_toml
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.procedures.declaration import Outcome
from nearfield_conformance.lab.procedures.example_plan import example_files
from nearfield_fixtures import recordings

sound_example = cache(example_files)


@dataclass
class Bench:
    plan: Path
    outcome: Outcome | None = None

    def run(self):
        (step,) = map(read_step, read_plan(self.plan).measurements)
        with np.errstate(all="ignore"):
            outcome = step.procedure.run(Measurement(step.table, Sources(self.plan)))
        return replace(self, outcome=outcome)

    def certified(self):
        """The measurement's record, and its results by name."""
        (measurement,) = certify(self.plan).measurements
        return measurement, {result.name: result for result in measurement.results}

    def value(self, name, model="measure", **changes):
        (quantity,) = (found for found in self.outcome.quantities if found.name == name)
        inputs = {key: np.asarray(item.value)[()] for key, item in self.outcome.inputs.items()}
        return np.ravel(getattr(quantity, model)({**inputs, **changes}))

    def input(self, name):
        return np.asarray(self.outcome.inputs[name].value)

    @property
    def cause(self):
        return " ".join(quantity.fault for quantity in self.outcome.quantities).strip()

    def says(self, kind, words):
        return any(found.kind == kind and words in found.text for found in self.outcome.findings)


@pytest.fixture
def bench(tmp_path):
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
def public():
    """A public recording's path, as a plan states it."""

    def find(name):
        path = recordings.locate(recordings.manifest()[name])
        if path is None:
            pytest.skip(f"{name} is absent: set NEARFIELD_RECORDINGS, or download the recordings")
        return path.absolute().as_posix()

    return find
