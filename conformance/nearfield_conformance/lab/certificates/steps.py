"""Check a plan's `[[measurement]]` against the keys of the procedure that it names."""

from dataclasses import dataclass

from .. import procedures
from ..plans.keys import FILE, Key, Table, choice, suggestion
from ..plans.plan import COMPARISON_KEYS, DECISION_KEYS
from ..procedures.declaration import Procedure
from ..uncertainty.budget import Entry, read_budget


@dataclass(frozen=True)
class Step:
    """One `[[measurement]]`, checked but not yet carried out."""

    name: str
    procedure: Procedure
    table: Table
    budget: list[Entry]
    comparisons: list[Table]


def read_step(table: Table) -> Step:
    """Raises `UsageError` for a bad key."""
    naming = Key("procedure", choice(*procedures.names()), "What to measure.", "loop-inductance")
    if "procedure" not in table.typed:
        for typed in table.typed:
            if hint := suggestion(typed, ["procedure"]):
                table.refuse(typed, f"is not a key here{hint}")
    name = table.read_key(naming)
    procedure = procedures.load(name)
    layouts = [
        f"{key.name}_layout" for key in procedure.keys if FILE.description in key.kind.description
    ]
    tables = ["uncertainty", "correction", "comparison", "layout", *layouts]
    table.read([naming, *procedure.keys, *DECISION_KEYS], tables)
    comparisons = [part.read(COMPARISON_KEYS) for part in table.tables("comparison")]
    budget = read_budget(table.tables("uncertainty"), table.tables("correction"))
    return Step(name, procedure, table, budget, comparisons)
