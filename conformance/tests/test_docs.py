"""The manual is true: its examples run, its links lead somewhere, and its lists are current."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name(page):
    return page.relative_to(ROOT).as_posix()


def text(page):
    return page.read_text(encoding="utf-8")


def test_generated_files_are_current():
    files = runpy.run_path(str(ROOT / "docs" / "generate.py"))["files"]()
    stale = [
        name(path) for path, content in files.items() if not path.exists() or text(path) != content
    ]
    assert not stale, "run python docs/generate.py"
    assert set((ROOT / "docs" / "schemas").iterdir()) <= set(files)


@pytest.mark.skipif(
    not shutil.which("bash"), reason="no bash, so the manual's examples were left out"
)
@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(text(page))], ids=name)
def test_examples_run(page, tmp_path):
    environment = {
        **os.environ,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    python_so_far = ""
    for language, code in EXAMPLE.findall(text(page)):
        python_so_far += code * (language == "python")
        command = (
            ["bash", "-euc", code] if language == "sh" else [sys.executable, "-c", python_so_far]
        )
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{code}\n{done.stdout}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_files_that_a_page_names_exist(page):
    roots = "conformance|impl|fixtures|reference|reports|docs"
    named = re.findall(rf"(?<![\w/.-])(?:{roots})/[\w/-]+\.py\b", text(page))
    assert [path for path in named if "NAME" not in path and not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text(page), flags=re.DOTALL)
    for target, anchor in re.findall(
        r"(?<!\\)\[[^\]\[]*\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", prose
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
