"""The runner's own rules: what fails, what is skipped, and what a verdict takes."""

import json
import math
from dataclasses import replace

import nearfield
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from nearfield_conformance.declare import catalogue, json_values
from nearfield_conformance.declare.cases import drawn, listed
from nearfield_conformance.declare.comparison import (
    Comparison,
    apart,
    at_least,
    below,
    between,
    close,
    published,
)
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server

BASE = catalogue.requirement("LOOP-001")
ONE_CASE = listed([{}])


def judge(check, cases=ONE_CASE):
    requirement = replace(BASE, check=check, cases=cases, evidence="property")
    return examine(requirement, Client(lambda: Server(nearfield)))


@pytest.mark.parametrize(
    "comparison",
    [
        close(1 + 2e-8, 1.0),
        close(math.nan, 1.0),
        close(np.array([1, math.nan]), np.ones(2)),
        close(2e-200, 1e-200),
        close(2.0, 1.0, widen=math.inf),
        apart(1.0, 2.0),
        below(math.nan),
        at_least(-1.0, 1.0),
        between(3.0, 1.0, 2.0),
        Comparison(0, 0, math.nan),
    ],
)
def test_these_comparisons_fail(comparison):
    assert judge(lambda subject: comparison).outcome == "fail"


@pytest.mark.parametrize(
    ("check", "words"),
    [
        (lambda subject: [], "compared nothing"),
        (lambda subject: 1 / 0, "ZeroDivisionError"),
        (
            lambda subject: subject(BASE.operation, loop_radius=1, wire_radius=1),
            "outside its domain",
        ),
        (lambda subject: subject(catalogue.operations()["loop.kernel"]), "does not list"),
    ],
)
def test_a_broken_check_never_passes(check, words):
    result = judge(check)
    assert result.outcome == "error"
    assert words in result.message


def test_a_requirement_without_cases_never_passes():
    assert judge(lambda subject: close(1.0, 1.0), listed([])).outcome == "error"


def test_hypothesis_shrinks_a_failure():
    cases = drawn(lambda draw: {"x": draw.uniform(0, 1), "y": draw.uniform(0, 1)}, 30)
    result = judge(lambda subject, x, y: below(x - 0.3), cases)
    assert result.simplest.inputs["y"] == 0
    assert 0.3 < result.simplest.inputs["x"] <= result.worst.inputs["x"]


@pytest.mark.parametrize(
    ("computed", "under_reading", "label"),
    [
        (0.438, False, "reproduced"),
        (0.438, True, "reproduced under a stated reading"),
        (0.434, True, "not reproduced"),
    ],
)
def test_a_label_follows_from_the_number(computed, under_reading, label):
    row = {"quantity": "L", "printed": "0.44", "agrees": (0.435, 0.445)}
    assert (
        published(close(computed, 1), **row, under_reading=under_reading).published.label == label
    )


def test_a_memorised_table_fails_on_fresh_cases():
    table = {}

    def remember(**arguments):
        return table.setdefault(str(arguments), nearfield.loop.inductance(**arguments))

    def outcomes(function, seed):
        client = Client(lambda: Server(nearfield, {"loop.inductance": function}))
        return [
            examine(catalogue.requirement(f"LOOP-00{n}"), client, seed=seed).outcome for n in "12"
        ]

    assert outcomes(remember, 1) == ["pass", "pass"]
    assert outcomes(lambda **arguments: table.get(str(arguments), 1e-6), 2) == ["pass", "fail"]


@settings(derandomize=True, database=None, deadline=None)
@given(
    arrays.arrays(st.sampled_from([float, complex]), arrays.array_shapes(min_dims=0, max_side=3))
)
def test_any_array_survives_the_wire(array):
    back = json_values.decode(json.loads(json.dumps(json_values.encode(array), allow_nan=False)))
    np.testing.assert_array_equal(np.real(back), array.real)
    np.testing.assert_array_equal(np.imag(back), array.imag)
