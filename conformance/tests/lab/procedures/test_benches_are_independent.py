"""A procedure is not proven by a bench that is made from its own model."""

from pathlib import Path

import pytest
from nearfield_conformance.lab import procedures

BENCHES = Path(__file__).parents[1] / "benches"


@pytest.mark.parametrize("name", [*procedures.names(), "bench", "nec"])
def test_every_procedure_has_benches_that_use_nothing_of_the_project(name):
    source = (BENCHES / f"{name.replace('-', '_')}.py").read_text(encoding="utf-8")
    assert "nearfield" not in source
