"""Export the frozen cases, fill them in as a user would, and judge the file."""

import csv
import io
import json
import math
from pathlib import Path

import nearfield
import numpy as np
import pytest
from nearfield_conformance.declare import catalogue, json_values
from nearfield_conformance.errors import UsageError
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.answers import writing
from nearfield_conformance.subjects.answers.questions import questions
from nearfield_conformance.subjects.answers.reading import AnswerFile
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server

SAMPLES = Path(__file__).parents[1] / "samples"


def judge(path, id="LOOP-001"):
    answers = AnswerFile(path)
    return examine(catalogue.requirement(id), Client(lambda: answers))


def filled_rows(id):
    asked = {question.id: question for question in questions([catalogue.requirement(id)])}
    rows = list(csv.DictReader(io.StringIO(writing.as_csv(list(asked.values())))))
    server = Server(nearfield)
    for row in rows:
        reply = server.exchange({"id": 1, "op": row["op"], "args": asked[row["id"]].arguments})
        index = tuple(json.loads(row["element"].replace("][", ",") or "[]"))
        value = complex(np.asarray(json_values.decode(reply["result"]))[index])
        row.update(real=repr(value.real), imag=repr(value.imag) if value.imag else "")
    return rows


def save(path, rows, separator=",", encoding="utf-8", decimal=".", above=""):
    with path.open("w", encoding=encoding, newline="") as file:
        file.write(above)
        writer = csv.DictWriter(file, list(rows[0]), delimiter=separator)
        writer.writeheader()
        for row in rows:
            writer.writerow(row | {key: row[key].replace(".", decimal) for key in ("real", "imag")})
    return path


def test_json_lines_hold_no_answers_and_are_judged_once_filled(cli, tmp_path):
    assert cli("export", "cases.jsonl", "--only", "loop.inductance").code == 0
    heading, *cases = map(json.loads, (tmp_path / "cases.jsonl").read_text().splitlines())
    assert {key for case in cases for key in case} == {"id", "op", "args"}
    assert cli("check", "--answers", "cases.jsonl").code == 3
    for case in cases:
        b, a = case["args"].values()
        case["result"] = 4e-7 * math.pi * b * (math.log(8 * b / a) - 2)
    (tmp_path / "cases.jsonl").write_text("\n".join(map(json.dumps, [heading, *cases])))
    done = cli("check", "--answers", "cases.jsonl")
    assert (done.code, done.record["verdict"], done.outcomes["LOOP-001"]) == (0, "partial", "pass")
    assert "needs a running subject" in done.results["LOOP-002"]["message"]
    assert cli("export", "cases.jsonl").code == 2


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"separator": ";", "decimal": ",", "encoding": "utf-8-sig"},
        {"separator": "\t", "encoding": "utf-16", "above": "Bench 2\n\n"},
    ],
)
def test_a_table_of_complex_arrays_reads_however_it_was_saved(tmp_path, style):
    path = save(tmp_path / "a.csv", filled_rows("SCAN-014")[::-1], **style)
    assert judge(path, "SCAN-014").outcome == "pass"


@pytest.mark.parametrize(("cell", "outcome"), [("", "not-run"), ("1", "fail"), ("#NUM!", "fail")])
def test_a_blank_or_wrong_answer_never_passes(tmp_path, cell, outcome):
    rows = filled_rows("LOOP-001")
    rows[3]["real"] = cell
    assert judge(save(tmp_path / "a.csv", rows)).outcome == outcome


@pytest.mark.parametrize(
    ("change", "words"),
    [({"real": "3 uH"}, "not a number"), ({"id": "7"}, "not the id"), ({"format": 2}, "format")],
)
def test_a_bad_row_is_named_by_its_line(tmp_path, change, words):
    rows = filled_rows("LOOP-001")
    rows[3] |= change
    with pytest.raises(UsageError, match=f"line 5: .*{words}"):
        judge(save(tmp_path / "a.csv", rows))


def test_two_answers_to_one_case_are_refused(tmp_path):
    with pytest.raises(UsageError, match="answered twice"):
        judge(save(tmp_path / "a.csv", filled_rows("LOOP-001") * 2))


@pytest.mark.parametrize("name", ["answers-format-1.jsonl", "answers-format-1.csv"])
def test_released_answer_files_still_pass(name):
    assert judge(SAMPLES / name).outcome == "pass"
