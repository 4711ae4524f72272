"""Write questions as JSON lines or CSV, for someone to fill in."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...declare.operation import shape_text
from .questions import FORMAT, Question


def as_json_lines(questions: Sequence[Question]) -> str:
    """A heading line, then one request a line. The answerer adds "result" to each."""
    lines: list[dict[str, Any]] = [{"format": FORMAT, "name": "", "version": ""}]
    lines += [{"id": q.id, "op": q.operation.name, "args": q.arguments} for q in questions]
    return "".join(json.dumps(line) + "\n" for line in lines)


def as_csv(questions: Sequence[Question]) -> str:
    """One row for each number of each answer. The answerer fills in `real` and `imag`."""
    inputs = [dict(_cells(question.arguments)) for question in questions]
    columns = list(dict.fromkeys(name for cells in inputs for name in cells))
    output = io.StringIO()
    writer = csv.DictWriter(output, ["format", "id", "op", *columns, "element", "real", "imag"])
    writer.writeheader()
    for question, cells in zip(questions, inputs, strict=True):
        scalars = {name: cell for name, cell in cells.items() if not str(cell).startswith("[")}
        for row, index in enumerate(np.ndindex(question.shape)):
            place = {"format": FORMAT, "id": question.id, "op": question.operation.name}
            writer.writerow({**place, **(scalars if row else cells), "element": shape_text(index)})
    return output.getvalue()


def _cells(arguments: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in arguments.items():
        parts = (
            {f"{name}.{k}": v for k, v in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
        for column, part in parts.items():
            yield column, json.dumps(part) if isinstance(part, list) else part
