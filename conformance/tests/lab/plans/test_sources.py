"""Names of files, as they travel between Windows, macOS and Linux."""

import os
import unicodedata
from pathlib import Path

import pytest
from nearfield import instruments
from nearfield.instruments.layout import Layout
from nearfield_conformance.lab.certificates.issuing import default_folder
from nearfield_conformance.lab.plans.sources import Sources, as_on_disk, find_file

NAME = "Données/Loop.s1p"
SPELLINGS = [NAME, NAME.upper(), "données\\loop.S1P", unicodedata.normalize("NFD", NAME)]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Données").mkdir()
    (tmp_path / NAME).write_text("# Hz S RI R 50\n1e6 0.5 0.1\n2e6 0.5 0.2\n", encoding="ascii")
    (tmp_path / "Plan.toml").write_bytes(b"")
    return tmp_path


@pytest.fixture
def any_case_exists(monkeypatch):
    """As on Windows, where a file is found under a name in another letter case."""
    stat = os.stat

    def caseless(path, **options):
        true = Path(Path(path).anchor)
        for part in Path(path).parts[1:]:
            alike = (entry for entry in true.iterdir() if entry.name.lower() == part.lower())
            true = next(alike, true / part)
        return stat(true, **options)

    if os.name != "nt":
        monkeypatch.setattr(os, "stat", caseless)


@pytest.mark.parametrize("typed", SPELLINGS)
def test_inputs_are_recorded_under_their_true_names(folder, any_case_exists, typed):
    sources = Sources(folder / "PLAN.TOML")
    sources.read(lambda path, _: instruments.read(path), None, "recording", typed, Layout())
    assert list(sources.files) == ["Plan.toml", NAME]


def test_the_default_folder_has_the_plans_true_name(folder, any_case_exists):
    assert default_folder(folder / "PLAN.TOML").name == "Plan-certificate"


def test_an_absent_path_stays_as_it_was_typed(folder):
    assert as_on_disk(folder / "Absent.toml").name == "Absent.toml"


@pytest.mark.parametrize("recorded", [*SPELLINGS, "DONNÉES/../données/LOOP.s1p"])
def test_a_recorded_name_is_found_in_any_spelling(folder, recorded):
    found = find_file(folder, recorded)
    assert found.name == "Loop.s1p"
    assert found.samefile(folder / NAME)


@pytest.mark.parametrize("recorded", ["absent.s1p", "Données", "Plan.toml/x", "", "x" * 300, "a\0"])
def test_what_is_no_file_is_not_found(folder, recorded):
    assert find_file(folder, recorded) is None


def test_names_that_differ_only_in_case_are_never_confused(folder):
    if (folder / "plan.toml").exists():
        pytest.skip("this file system cannot hold both")
    (folder / "plan.toml").write_bytes(b"other")
    assert find_file(folder, "plan.toml").read_bytes() == b"other"
    assert find_file(folder, "PLAN.toml") is None
