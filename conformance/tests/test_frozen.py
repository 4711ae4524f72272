"""The frozen files are current, and the library meets its own, tighter, target on them."""

import os
import random

import nearfield
import pytest
from nearfield_conformance import catalogue, wire
from nearfield_conformance.declare.standard import FROZEN_SETS
from nearfield_conformance.freezing import freeze, recipe_cases
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server
from nearfield_fixtures import frozen

IDS = [id for id in catalogue.requirements() if id in FROZEN_SETS]


def test_every_file_has_a_requirement():
    assert sorted(path.stem for path in frozen.FOLDER.glob("*.jsonl")) == sorted(IDS)


@pytest.mark.parametrize("id", IDS)
def test_file_holds_the_cases_of_its_recipe(id):
    stored, wanted = frozen.read(id), recipe_cases(id)
    assert [row.exposes for row in stored] == [case.exposes for case in wanted]
    for row, case in zip(stored, wanted, strict=True):
        for name, value in wire.decode_arguments(row.args).items():
            # Recipes compute some inputs, whose last bits depend on the machine.
            assert value == pytest.approx(case.inputs[name], rel=1e-8, abs=1e-300)


@pytest.mark.parametrize("id", IDS)
def test_a_sample_recomputes_to_the_same_digits(id):
    from nearfield_conformance.declare import Case

    rows = sorted(frozen.read(id), key=lambda row: len(str(row.args)))
    smaller = rows[: max(2, len(rows) * 2 // 3)]
    for row in random.Random(os.environ.get("NEARFIELD_SAMPLE", id)).sample(smaller, 1):
        inputs = FROZEN_SETS[id].operation.typed(wire.decode_arguments(row.args))
        assert freeze(id, Case(inputs, row.exposes)) == row


@pytest.mark.parametrize("id", IDS)
def test_library_is_within_1e_12_conditioning_aside(id):
    result = examine(catalogue.requirement(id), Client(lambda: Server(nearfield)))
    assert result.outcome == "pass"
    assert result.accuracy <= 1, result.worst
