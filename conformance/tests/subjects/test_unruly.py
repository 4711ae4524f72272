"""No subject can hang or crash the suite, or pass by misbehaving."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from nearfield_conformance.declare import catalogue
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects import pipes, process
from nearfield_conformance.subjects.failures import SubjectLostError
from nearfield_conformance.subjects.source import Source

posix_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(params=sorted({pipes.Pipes, pipes.ThreadedPipes}, key=str))
def either_pipes(request, monkeypatch):
    """This platform's pipes, and the ones that Windows uses."""
    monkeypatch.setattr(process, "Pipes", request.param)


def judge(command, *ids, timeout=20):
    client = Source("command", command, ".").client(timeout)
    try:
        return [examine(catalogue.requirement(id), client) for id in ids or ["LOOP-001"]]
    finally:
        client.close()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def assert_all_end(pid_file):
    def is_gone(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] == "Z"
        except OSError:
            return True

    pids = pid_file.read_text().split()
    assert pids
    wait_for(lambda: all(map(is_gone, pids)))


@pytest.mark.parametrize(
    ("mode", "outcome", "words"),
    [
        ("crash", "error", "my last words"),
        ("flood", "error", "16 MB"),
        ("nested", "error", "not JSON"),
        ("twice", "error", "exactly one reply"),
        ("wrong-id", "error", "the id 2, not 1"),
        ("no-result", "error", 'either "result" or'),
        ("both", "error", 'either "result" or'),
        ("not-an-object", "error", "not a JSON object"),
        ("array", "error", "the shape [1], not []"),
        ("ragged", "error", "differ in length"),
        ("string", "error", "is not a number"),
        ("boolean", "error", "is not a number"),
        ("complex", "error", "complex result"),
        ("null", "fail", "NaN"),
        ("huge", "fail", "infinity"),
        ("refuse", "fail", "refused a case inside its domain"),
        ("unsupported", "fail", "refused a case inside its domain"),
        ("chatty", "pass", ""),
    ],
)
def test_misbehaviour_is_named(unruly, either_pipes, mode, outcome, words):
    [result] = judge(unruly(mode))
    assert result.outcome == outcome
    assert words in result.message


@posix_only
@pytest.mark.parametrize(("mode", "outcome"), [("hang", "timeout"), ("orphan", "error")])
def test_a_lost_subject_takes_its_children_along(unruly, either_pipes, tmp_path, mode, outcome):
    [result] = judge(unruly(mode, tmp_path / "pids"), timeout=3)
    assert result.outcome == outcome
    assert_all_end(tmp_path / "pids")


def test_a_long_request_arrives_whole_or_times_out(either_pipes):
    request = {"text": "x" * 3_000_000}
    echo = process.Process([sys.executable, "-c", "print(input())"], None)
    deaf = process.Process([sys.executable, "-c", "import time; time.sleep(60)"], None)
    try:
        assert echo.exchange(request, 60) == request
        with pytest.raises(SubjectLostError, match="no reply within"):
            deaf.exchange(request, 0.5)
    finally:
        echo.close()
        deaf.close()


def test_restarts_are_bounded(unruly):
    results = judge(unruly("crash"), *["LOOP-001"] * 4)
    assert [result.outcome for result in results] == ["error", "error", "not-run", "not-run"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["banner"], "Welcome to Unruly"),
        (["greet", '{"protocol": 2}'], "$.protocol"),
        (["greet", '{"operations": "loop.inductance"}'], "$.operations"),
        (["greet", '{"domain": {"loop.*": {"size": [0, 1]}}}'], "'size'"),
    ],
)
def test_a_broken_handshake_is_explained(unruly, words, complaint):
    with pytest.raises(SubjectLostError) as caught:
        Source("command", unruly(*words), ".").client(20).start()
    assert complaint in str(caught.value)


def test_a_subject_that_never_starts_gives_no_verdict(cli):
    done = cli("check", "--command", "./absent", "--only", "loop.inductance")
    assert (done.code, done.record["verdict"], done.record["complete"]) == (3, "incomplete", False)
    assert "cannot start './absent'" in done.output


def test_a_crash_on_bad_input_is_only_advisory(cli, unruly):
    done = cli("check", "--command", unruly("crash-on-bad-input"), "--only", "loop.inductance")
    assert (done.code, done.outcomes["LOOP-003"], done.outcomes["LOOP-077"]) == (0, "error", "pass")


@pytest.mark.parametrize(
    ("body", "code", "outcome"),
    [
        ("print('hello'); return 4e-7 * math.pi * b * (math.log(8 * b / a) - 2)", 0, "pass"),
        ("os._exit(0)", 1, "error"),
        ("raise SystemExit", 1, "error"),
        ("input()", 1, "error"),
        ("return None", 1, "error"),
        ("time.sleep(60)", 1, "timeout"),
    ],
)
def test_python_subjects_are_contained_too(cli, tmp_path, body, code, outcome):
    (tmp_path / "my subject.py").write_text(
        "import math, os, time\nprint('banner')\n"
        f"def loop_inductance(loop_radius, wire_radius):\n b, a = loop_radius, wire_radius; {body}"
    )
    done = cli("check", "--impl", "my subject.py", "--only", "LOOP-001", "--timeout", 3)
    assert (done.code, done.outcomes["LOOP-001"]) == (code, outcome)


@posix_only
@pytest.mark.parametrize(
    ("number", "workers"), [(signal.SIGINT, 0), (signal.SIGINT, 2), (signal.SIGTERM, 2), (9, 0)]
)
def test_an_interrupted_run_leaves_no_child_and_no_verdict(unruly, tmp_path, number, workers):
    pids = tmp_path / "pids"
    words = f"-m nearfield_conformance check -n {workers} --only loop.*tance --command"
    with subprocess.Popen(
        [sys.executable, *shlex.split(words), unruly("hang", pids)],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as suite:
        wait_for(lambda: pids.exists() and pids.read_text())
        os.kill(suite.pid, number)
        assert suite.wait(60) == (-9 if number == 9 else 3)
    record = json.loads((tmp_path / "nearfield-results/results.json").read_bytes())
    assert (record["complete"], record["verdict"]) == (False, "incomplete")
    assert_all_end(pids)


def test_an_interrupted_run_keeps_its_finished_results(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, signal, time\nfrom nearfield.loop import inductance as loop_inductance\n"
        "def loop_capacitance(**_):\n os.kill(os.getppid(), signal.SIGTERM); time.sleep(60)"
    )
    done = cli("check", "--impl", "mine.py", "--only", "LOOP-00[14]", "-n", 0)
    assert (done.code, done.outcomes) == (3, {"LOOP-001": "pass", "LOOP-004": "not-run"})
