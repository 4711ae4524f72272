"""What must hold of every operation and requirement, whoever adds one."""

import inspect
import math
import re
from collections import Counter
from importlib import import_module
from pathlib import Path

import jsonschema
import nearfield
import numpy as np
import pytest
from nearfield_conformance.commands._schemas import schemas
from nearfield_conformance.declare import catalogue, json_values
from nearfield_conformance.declare.cases import Drawn
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.standard import FROZEN_SETS
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.handshake import HELLO
from nearfield_conformance.subjects.server import Server
from nearfield_reports.record import FAMILIES

OPERATIONS = catalogue.operations()
SCHEMAS = schemas()
NUMBERED_EQUATIONS = {"Kanda": 53, "Sartori": 13, "Abou-Khousa": 6, "Hirayama": 9}


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_has_the_standard_requirements_and_a_planted_fault(name):
    operation = OPERATIONS[name]
    own = catalogue.select([name], "numerical")
    assert any(r.id in FROZEN_SETS for r in own)
    assert any(isinstance(r.cases, Drawn) and r.evidence == "high-precision" for r in own)
    assert any(r.advisory for r in own)
    assert any(fault.operation is operation for fault in catalogue.faults(operation.family))


@pytest.mark.parametrize("package", ["nearfield", "nearfield_reference"])
@pytest.mark.parametrize("name", OPERATIONS)
def test_functions_bear_the_operations_arguments(package, name):
    operation = OPERATIONS[name]
    function = getattr(import_module(f"{package}.{operation.family}"), operation.function)
    assert list(inspect.signature(function).parameters) == [p.name for p in operation.parameters]


@pytest.mark.parametrize("name", OPERATIONS)
def test_a_real_exchange_fits_the_published_schemas(name):
    arguments = Draw.seeded(name).case(OPERATIONS[name].sample)
    request = {
        "id": 1,
        "op": name,
        "args": {k: json_values.encode(v) for k, v in arguments.items()},
    }
    server = Server(nearfield)
    reply = server.exchange(request)
    assert "result" in reply
    jsonschema.Draft202012Validator(SCHEMAS[name]).validate({**request, **reply})
    protocol = jsonschema.Draft202012Validator(SCHEMAS["protocol"])
    assert all(map(protocol.is_valid, (HELLO, server.exchange(HELLO), request, reply)))
    assert not jsonschema.Draft202012Validator(SCHEMAS[name]).is_valid({"args": {}})


def test_requirements_read_like_clauses():
    for id, requirement in catalogue.requirements().items():
        assert re.fullmatch(rf"{requirement.operation.family.upper()}-\d{{3}}", id)
        assert requirement.statement
        assert requirement.source
        for limit in filter(None, (requirement.limit, requirement.physical)):
            assert limit.value > 0, id
            assert len(limit.reason) > 20, id


@pytest.mark.parametrize("family", FAMILIES)
def test_no_call_sits_where_a_subjects_rounding_could_put_it_outside_the_domain(family):
    on_the_edge = set()

    class Strict(Client):
        def __call__(self, operation, /, **arguments):
            for p in operation.parameters:
                if getattr(p, "per", None):
                    ratio = p.quantity(operation.typed(arguments))
                    # Dividing by a power of two is exact, so such a bound may be met.
                    for bound in (b for b in (p.low, p.high) if abs(math.frexp(b)[0]) % 0.5 > 0):
                        if np.any(abs(ratio / bound - 1) < 1e-8):
                            on_the_edge.add((id, p.name))
            return super().__call__(operation, **arguments)

    for id in catalogue.requirements(family):
        examine(catalogue.requirement(id), Strict(lambda: Server(nearfield)))
    assert on_the_edge == set()


def test_released_ids_keep_their_operations():
    released = (
        (Path(__file__).parents[1] / "samples" / "requirement-ids.txt").read_text().splitlines()
    )
    assert released == [f"{id} {r.operation.name}" for id, r in catalogue.requirements().items()]


@pytest.mark.parametrize(("paper", "last"), NUMBERED_EQUATIONS.items())
def test_every_numbered_equation_is_mapped(paper, last):
    mapped = Counter()
    for claim in catalogue.claims():
        assert bool(claim.requirements) != bool(claim.reason)
        assert set(claim.requirements) <= set(catalogue.requirements()), claim
        if claim.paper == paper and claim.place.startswith("eq"):
            for first, final in re.findall(r"(\d+)(?: to (\d+))?", claim.place):
                mapped.update(range(int(first), int(final or first) + 1))
    assert set(range(1, last + 1)) - set(mapped) == set()
