"""`check`, `certify` and `verify`, as scripts, test runs and notebooks call them."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

import matplotlib
import nearfield
import nearfield_conformance
import numpy as np
import pytest
from jupyter_client.manager import KernelManager
from mpmath import mp
from nearfield_conformance import UsageError, certify, check, verify
from nearfield_conformance.commands import main

RELEASED = Path(__file__).parent / "samples" / "certificate-of-0.1.0"
INDUCTANCE = """\
from math import log, pi

def loop_inductance(loop_radius, wire_radius):
    print("a subject may chatter")
    return 4e-7 * pi * loop_radius * (log(8 * loop_radius / wire_radius) - {})
"""
QUICK = {"only": "loop.inductance", "seed": 0}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with a right subject, a wrong one and a certificate of 0.1.0."""
    monkeypatch.chdir(tmp_path)
    Path("right.py").write_text(INDUCTANCE.format(2))
    Path("wrong.py").write_text(INDUCTANCE.format(1.75))
    shutil.copytree(RELEASED, "bench")
    return tmp_path


def files():
    return {path for path in Path().rglob("*") if path.is_file()}


def numbers(result):
    return [(found.id, found.outcome, found.cases, found.worst) for found in result.requirements]


def test_both_packages_state_one_version():
    assert nearfield.__version__ == nearfield_conformance.__version__


@pytest.mark.parametrize("package", [nearfield, nearfield_conformance])
def test_every_public_name_exists(package):
    assert all(getattr(package, name) for name in dir(package))
    assert not hasattr(package, "chek")


@pytest.mark.parametrize("workers", [0, 2])
def test_a_check_is_silent_writes_nothing_and_repeats(capfd, workers):
    before = files()
    first, wrong, again = (
        check(name, **QUICK, workers=workers) for name in ("right.py", "wrong.py", "right.py")
    )
    assert (first.verdict, first.passed, bool(first), first.failures) == ("partial", True, True, [])
    assert (wrong.verdict, wrong.passed, bool(wrong)) == ("nonconformant", False, False)
    assert "LOOP-001" in [failure.id for failure in wrong.failures]
    assert numbers(again) == numbers(first)
    assert capfd.readouterr() == ("", "")
    assert files() == before


def test_a_check_gives_what_the_command_gives(cli):
    done = cli("check", "--impl", "wrong.py", "--only", "LOOP-001", "--seed", 0)
    result = check(Path("wrong.py"), only=("LOOP-001",), seed=np.int64(0), out=Path("mine"))
    assert result.exit_code == done.code == 1
    printed = [line for line in done.output.splitlines() if not line.startswith("Report: ")]
    assert str(result).splitlines() == printed
    (stored,) = json.loads(Path("mine/results.json").read_bytes())["requirements"]
    assert stored["worst"] == done.results["LOOP-001"]["worst"]
    assert Path("mine/report.html").is_file()


def test_a_subject_is_read_anew_for_each_check(monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    written = Path("right.py").stat().st_mtime
    assert check("right.py", **QUICK)
    Path("right.py").write_text(INDUCTANCE.format(3))
    os.utime("right.py", (written, written))  # an edit within the same second
    assert not check("right.py", **QUICK)


@pytest.mark.parametrize("where", [{"workers": 0}, {"workers": 2}, {"tx": "popen"}], ids=str)
def test_a_module_is_found_where_the_caller_would_import_it(folder, monkeypatch, where):
    (folder / "src").mkdir()
    Path("wrong.py").rename("src/my_loops.py")
    monkeypatch.syspath_prepend(folder / "src")
    assert check("my_loops", **QUICK, **where).verdict == "nonconformant"


@pytest.mark.parametrize("subject", ["wrapper", "wrapper.py"])
def test_a_subject_imports_what_the_caller_could(folder, monkeypatch, subject):
    (folder / "src").mkdir()
    Path("right.py").rename("src/formulas.py")
    Path("wrapper.py").write_text("from formulas import loop_inductance\n")
    monkeypatch.syspath_prepend(folder / "src")
    assert check(subject, **QUICK)


@pytest.mark.parametrize("subject", ["wrapper", "tests/wrapper.py"])
def test_the_working_folder_does_not_hide_what_a_subject_imports(folder, monkeypatch, subject):
    for place in ("src", "tests"):
        Path(place).mkdir()
        Path(place, "wrapper.py").write_text("from right import loop_inductance\n")
    Path("wrong.py").rename("src/right.py")
    monkeypatch.syspath_prepend("")
    monkeypatch.syspath_prepend(folder / "src")
    assert check(subject, **QUICK).verdict == "nonconformant"


@pytest.mark.parametrize("subject", ["loops.py", "part", "plain/loops.py"])
@pytest.mark.parametrize("package", ["mine", "space.mine"])
@pytest.mark.parametrize("relative", [False, True], ids=["absolute", "relative"])
@pytest.mark.parametrize(("working", "installed"), [("right", "wrong"), ("wrong", "right")])
def test_a_path_in_a_package_is_judged_with_that_package(
    folder, monkeypatch, subject, package, relative, working, installed
):
    for root, formulas in (("installed", installed), ("src", working)):
        home = Path(root, *package.split("."))
        (home / "part").mkdir(parents=True)
        (home / "plain").mkdir()  # without an __init__.py
        (home / "__init__.py").touch()
        shutil.copy(f"{formulas}.py", home / "formulas.py")
        for file in ("loops.py", "part/__init__.py", "plain/loops.py"):
            start = "." * len(Path(file).parts) if relative else f"{package}."
            (home / file).write_text(f"from {start}formulas import loop_inductance\n")
    monkeypatch.syspath_prepend(folder / "installed")
    result = check(home / subject, only="LOOP-001")
    assert result.verdict == {"right": "partial", "wrong": "nonconformant"}[working]


@pytest.mark.parametrize("imported", [True, False])
def test_a_name_with_two_meanings_is_refused(folder, monkeypatch, imported):
    (folder / "src").mkdir()
    Path("wrong.py").rename("src/right.py")
    if not imported:
        monkeypatch.syspath_prepend("")  # as in a notebook
    monkeypatch.syspath_prepend(folder / "src")
    if imported:
        monkeypatch.setitem(sys.modules, "right", module_from_spec(find_spec("right")))
    with pytest.raises(UsageError, match=r"may be .*right.py, or .*src.right.py, which `import"):
        check("right", **QUICK)
    assert check("right.py", **QUICK)
    assert not check("src/right.py", **QUICK)


def test_the_module_that_the_caller_imported_is_judged_after_the_path_changes(folder, monkeypatch):
    monkeypatch.syspath_prepend("")
    monkeypatch.setitem(sys.modules, "wrong", module_from_spec(find_spec("wrong")))
    (folder / "src").mkdir()
    Path("right.py").rename("src/wrong.py")
    monkeypatch.syspath_prepend(folder / "src")
    assert check("wrong", **QUICK).verdict == "nonconformant"


def test_the_working_copy_is_judged_in_place_of_one_that_is_installed(folder, monkeypatch):
    (folder / "installed").mkdir()
    Path("right.py").rename("installed/wrong.py")
    monkeypatch.syspath_prepend(folder / "installed")
    assert check("wrong", **QUICK).verdict == "nonconformant"


def test_a_path_is_never_the_name_of_a_bundled_subject():
    Path("reference").mkdir()
    Path("wrong.py").rename("reference/__init__.py")
    assert check(Path("./reference"), **QUICK).verdict == "nonconformant"


def test_a_bundled_name_is_refused_once_the_caller_has_imported_a_namesake(folder, monkeypatch):
    spec = spec_from_file_location("reference", folder / "wrong.py")
    monkeypatch.setitem(sys.modules, "reference", module_from_spec(spec))
    with pytest.raises(UsageError, match="which `import reference` gives here"):
        check("reference", **QUICK)


def test_replace_is_true_or_false():
    with pytest.raises(UsageError, match="Give True or False"):
        certify("bench/plan.toml", out="issued", replace="False")


def test_a_tilde_is_the_home_folder(folder, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder))
    assert check(Path("~/right.py"), **QUICK, out="~/checked")
    assert certify("~/bench/plan.toml", out="~/issued")
    assert verify("~/issued", plan="~/bench/plan.toml")
    assert nearfield.instruments.read("~/bench/tuned-loop.s1p").simulated
    assert Path("checked/results.json").is_file()
    assert not Path("~").exists()


@pytest.mark.parametrize("shard", ["2/3", (2, 3)], ids=str)
def test_a_shard_is_a_pair_or_is_written_as_for_the_command(shard):
    assert check(**QUICK, shard=shard).shard == (2, 3)


def test_a_subject_that_never_starts_is_not_true():
    result = check(command="./absent", **QUICK)
    assert (result.verdict, bool(result), result.exit_code) == ("incomplete", False, 3)


def test_progress_may_print(capsys):
    check(only="LOOP-00[12]", progress=lambda done, total: print(done, "of", total))
    assert capsys.readouterr().out == "1 of 2\n2 of 2\n"


@pytest.mark.parametrize("workers", [0, 2])
def test_an_error_in_progress_reaches_the_caller_and_leaves_no_pass(workers):
    with pytest.raises(ZeroDivisionError):
        check(**QUICK, workers=workers, out="cut", progress=lambda done, total: done / 0)
    assert json.loads(Path("cut/results.json").read_bytes())["verdict"] == "incomplete"


def test_ctrl_c_stops_the_caller_too_and_leaves_no_pass():
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check(**QUICK, out="cut", progress=interrupt)
    assert json.loads(Path("cut/results.json").read_bytes())["verdict"] == "incomplete"
    assert check(**QUICK)


def test_checks_in_threads_do_not_mix():
    streams, environment = (sys.stdout, sys.stderr), dict(os.environ)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda name: check(name, **QUICK), ["right.py", "wrong.py"] * 2))
    assert [result.passed for result in results] == [True, False] * 2
    assert ((sys.stdout, sys.stderr), dict(os.environ)) == (streams, environment)


def test_a_certificate_is_silent_and_is_written_only_on_request(capfd):
    before = files()
    first, again = certify("bench/plan.toml"), certify(Path("bench/plan.toml"))
    assert (first.verdict, first.passed, bool(first), first.exit_code) == ("pass", True, True, 0)
    assert first.measurements == again.measurements
    assert str(first).endswith("PASS [SIMULATED] [DRAFT]")
    assert files() == before
    written = certify("bench/plan.toml", out="issued")
    assert {path.name for path in files() - before} == {"results.json", *written.documents}
    assert verify("issued").unchanged
    assert capfd.readouterr() == ("", "")


def test_only_a_firm_pass_is_true():
    plan = Path("bench/plan.toml")
    plan.write_text(plan.read_text().partition("[[measurement.uncertainty]]")[0])
    result = certify(plan)
    assert (result.verdict, bool(result), result.exit_code) == ("no-statement", False, 3)


def test_a_certificate_of_the_first_release_verifies_until_it_is_changed():
    result = verify("bench/plan-certificate")
    assert (result.changes, bool(result), result.certificate.verdict) == ([], True, "pass")
    with Path("bench/plan.toml").open("a") as plan:
        plan.write("# an afterthought\n")
    result = verify("bench/plan-certificate")
    assert (result.unchanged, bool(result), result.exit_code) == (False, False, 1)
    assert str(result).endswith("CHANGED. Do not rely on this certificate.")


def test_the_callers_settings_change_nothing_and_are_kept():
    expected = check("wrong.py", **QUICK)
    with (
        mp.workdps(5),
        np.errstate(all="raise"),
        np.printoptions(precision=1, legacy="1.13"),
        matplotlib.rc_context({"lines.linewidth": 9}),
        warnings.catch_warnings(action="error"),
    ):
        result = check("wrong.py", **QUICK)
        certify("bench/plan.toml", out="issued")
        kept = mp.dps, np.geterr()["under"], matplotlib.rcParams["lines.linewidth"]
    assert kept == (5, "raise", 9)
    assert numbers(result)[:2] == numbers(expected)[:2]
    assert verify("issued")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: check("refrence"), "check --impl refrence"),
        (lambda: check("__main__"), "check --impl __main__"),
        (lambda: check(only="loop.inductanse"), "check --only loop.inductanse"),
        (lambda: check(seed=-1), "check --seed -1"),
        (lambda: check(out="right.py/x"), "check --out right.py/x"),
        (lambda: certify("absent.toml"), "certify absent.toml"),
        (lambda: certify("right.py"), "certify right.py"),
        (lambda: verify("absent"), "verify absent"),
    ],
)
def test_an_error_is_the_one_that_the_command_prints(capsys, call, words):
    with pytest.raises(UsageError) as raised:
        call()
    assert main(words.split()) == 2
    assert capsys.readouterr().err == f"nearfield: {raised.value}\n"


@pytest.mark.parametrize("options", [[], ["-n", "2"], ["-s", "-W", "error", "--lf"]], ids=str)
def test_inside_a_users_own_pytest_run(options):
    Path("pytest.ini").write_text("[pytest]\naddopts = -x -k mine\n")
    Path("conftest.py").write_text(
        "def pytest_runtest_call(item):\n    assert 'mine' in item.name\n"
    )
    Path("test_mine.py").write_text(
        "from nearfield_conformance import certify, check\n"
        "def test_mine_is_right():\n"
        f"    assert check('right.py', **{QUICK}, workers=2)\n"
        f"    assert not check('wrong.py', **{QUICK})\n"
        "def test_mine_is_certified():\n"
        "    assert certify('bench/plan.toml')\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    assert "2 passed" in done.stdout


@pytest.fixture
def notebook(folder):
    """Run a cell in a real Jupyter kernel, and give all that the cell showed."""
    manager = KernelManager(connection_file=str(folder / "kernel.json"))
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(env={**os.environ, "IPYTHONDIR": str(folder / "ipython")})
    client = manager.client()
    client.start_channels()

    def run(cell):
        shown = []

        def keep(message):
            content = message["content"]
            shown.append(content.get("text") or content.get("data", {}).get("text/plain", ""))

        reply = client.execute_interactive(cell, output_hook=keep, timeout=300)["content"]
        assert reply["status"] == "ok", reply
        return "".join(shown)

    try:
        client.wait_for_ready(120)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_in_a_jupyter_kernel(notebook):
    notebook("%matplotlib inline\nfrom nearfield_conformance import *\nimport nearfield")
    assert notebook(f"result = check('wrong.py', **{QUICK}, workers=2)") == ""
    assert notebook("result").splitlines()[-1].startswith("NONCONFORMANT")
    assert notebook(f"check('right.py', **{QUICK})").splitlines()[-1].startswith("PARTIAL")
    shown = notebook("certify('bench/plan.toml', out='issued')")
    assert shown == str(certify("bench/plan.toml"))
    assert "UNCHANGED" in notebook("verify('issued')")
    assert verify("issued")
    assert "1-port S-parameters, SIMULATED" in notebook(
        "nearfield.instruments.read('bench/tuned-loop.s1p')"
    )
