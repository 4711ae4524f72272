"""The benchmark runs, at a tiny size. No time is asserted."""

import importlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "benchmarks"
PAGE = Path(__file__).parents[2] / "docs" / "performance.md"


def benchmark(*arguments, **environment):
    return subprocess.run(
        [sys.executable, FOLDER / "run.py", *arguments],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, **environment},
        check=False,
    )


def lines_of(*rows):
    """The cells of each line of the tables, without the headings."""
    done = benchmark(*rows, "--scale", "0.002")
    assert done.returncode == 0, done.stderr
    assert f"Python {sys.version.split()[0]}" in done.stdout
    lines = [line[2:-2].split(" | ") for line in done.stdout.splitlines() if line.startswith("| ")]
    return [cells for cells in lines if cells[0] not in ("Work", "---")]


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    yield importlib.import_module
    for path in FOLDER.glob("*.py"):
        sys.modules.pop(path.stem, None)


# The peers' bounds are wide of their own errors. They show that each was given the same problem.
@pytest.mark.parametrize(
    ("row", "peers", "peer_error"),
    [
        ("loop", ["nec2c"], 0.1),
        ("thin-wire", ["nec2c", "momwire"], 0.1),
        ("field", ["magpylib"], 1e-12),
        ("mutual", ["cfsem"], 1e-6),
    ],
)
def test_the_library_and_its_peers_solve_the_same_problem(row, peers, peer_error):
    for peer in peers:
        if not (shutil.which(peer) or importlib.util.find_spec(peer)):
            pytest.skip(f"{peer} is not installed, so the benchmark's row {row} was not run")
    compared = [cells for cells in lines_of(row) if len(cells) == 8]
    assert 0 < float(compared[0][2]) < 1e-12
    for cells in compared:
        assert 0 < float(cells[5]) < peer_error
        assert cells[7].endswith("not judged")


def test_the_scans_are_judged_at_both_sizes():
    lines = lines_of("scan", "yee-scan")
    errors = [cells[2] if len(cells) == 8 else cells[4] for cells in lines]
    assert [0 < float(error) < 1e-13 for error in errors if error] == [True] * 4


def test_the_rows_that_start_processes_run():
    works = " ".join(cells[0] for cells in lines_of("help", "protocol", "table", "scan-file"))
    for work in ("--help", "20 scalar calls", "table of 20,000", "scan of 2,000"):
        assert work in works


def test_the_readers_and_their_peers_read_the_same_numbers():
    lines = lines_of("short-blanks", "long-semicolons", "one-port", "two-port")
    assert [cells[3] for cells in lines] == ["`pandas.read_csv`"] * 2 + ["`skrf.Network`"] * 2


def test_no_two_calls_get_the_same_input_and_the_first_answer_is_kept(module):
    seen = []
    ticks = iter(range(10**6))
    timed = module("timing").race(
        {name: lambda x, name=name: seen.append((name, x)) or x for name in "ab"},
        clock=lambda: next(ticks) * 0.005,
    )
    assert len(set(seen)) == len(seen)
    assert "ba" in "".join(name for name, _ in seen), "they take turns"
    assert timed["a"].answer == timed["b"].answer == 1


def test_a_command_that_fails_gets_no_figure(module, tmp_path):
    with pytest.raises(module("results").BenchmarkError, match=r"(?s)exited with 1.*broken"):
        module("processes").run_watched([sys.executable, "-c", "exit('broken')"], tmp_path)


def test_a_missed_target_is_shown_as_missed(module):
    results = module("results")
    beside = [results.Comparison("slow", 9, "", True), results.Comparison("quick", 1, "", False)]
    result = results.Result("work", 2, None, target="faster", beside=beside)
    slow, quick = module("tables").markdown([(result, None)], judged=True).splitlines()[-2:]
    assert slow.endswith("faster: met |")
    assert quick.endswith("faster: **missed** |")


def test_writing_replaces_the_manuals_tables_and_nothing_else(module, tmp_path):
    page = Path(shutil.copy(PAGE, tmp_path))
    old = page.read_text(encoding="utf-8")
    module("run").replace_tables(page, "NEW TABLES")
    before, after = page.read_text(encoding="utf-8").split("\n\nNEW TABLES\n\n")
    assert old.startswith(before)
    assert old.endswith(after)
    assert "| Peak memory |" not in before + after


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lop"], "no row 'lop'"),
        (["--scale", "0"], "from 0.001 to 1"),
        (["scan", "--write", PAGE], "takes no ROW"),
        (["--write", __file__], "must be a page"),
        (["loop"], "not installed: nec2c"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_measured(arguments, message):
    done = benchmark(*arguments, PATH="")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
