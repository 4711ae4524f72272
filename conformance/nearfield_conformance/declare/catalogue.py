"""Find what the families declare. Adding to a family needs no change here.

A family's `operations` holds its operations and its `planted_faults` its faults.
Its other modules state requirements, figures and the map of its paper.
"""

import difflib
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from nearfield_reports.record import FAMILIES, Profile

from ..errors import UsageError
from .fault import FAULTS, Fault
from .figure import FIGURES, Figure
from .operation import Operation
from .paper import CLAIMS, Claim
from .requirement import STATED, Requirement


@cache
def operations() -> dict[str, Operation]:
    """Every operation by name, family by family."""
    return {
        value.name: value
        for family in FAMILIES
        for module in _import(family, lambda names: "operations" in names)
        for value in vars(module).values()
        if isinstance(value, Operation)
    }


@cache
def requirements(family: str | None = None) -> dict[str, Requirement]:
    """The requirements of one family, or of all, in the order of their ids."""
    if family is None:
        return {id: stated for name in FAMILIES for id, stated in requirements(name).items()}
    _import(family, lambda names: "planted_faults" not in names)
    return {id: STATED[id] for id in sorted(STATED) if id.startswith(f"{family.upper()}-")}


def requirement(id: str) -> Requirement:
    """One requirement. Only its family is loaded."""
    return requirements(id.partition("-")[0].lower())[id]


def figures(family: str) -> dict[str, Figure]:
    """A family's plots."""
    requirements(family)
    return {name: found for name, found in FIGURES.items() if name.startswith(f"{family}.")}


def claims() -> list[Claim]:
    """The papers' equations and numeric claims."""
    requirements()
    return CLAIMS


def faults(family: str) -> list[Fault]:
    """A family's planted faults."""
    _import(family, lambda names: "planted_faults" in names)
    return [fault for fault in FAULTS if fault.operation.family == family]


def matches(names: Sequence[str], patterns: Sequence[str]) -> bool:
    """Whether any glob matches any of the names, in any letter case."""
    return any(fnmatchcase(name.lower(), pattern.lower()) for name in names for pattern in patterns)


def select(patterns: Sequence[str], profile: Profile, option: str = "--only") -> list[Requirement]:
    """The profile's requirements that any pattern matches, or all of them if there is none."""
    patterns = patterns or ["*"]
    candidates = [
        found
        for family in _families_named(patterns)
        for found in requirements(family).values()
        if found.limit_for(profile)
    ]
    for pattern in patterns:
        if not any(matches(found.names, [pattern]) for found in candidates):
            raise UsageError(
                f"{option} {pattern!r} matches no operation or requirement of the {profile} "
                f"profile. {_suggestion(pattern)}`nearfield list` shows them all."
            )
    return [found for found in candidates if matches(found.names, patterns)]


def _families_named(patterns: Sequence[str]) -> list[str]:
    named = {pattern.lower().replace("-", ".").partition(".")[0] for pattern in patterns}
    return [family for family in FAMILIES if family in named or not named <= set(FAMILIES)]


def _suggestion(pattern: str) -> str:
    names = [*operations(), *(f"{family}.*" for family in FAMILIES)]
    nearest = difflib.get_close_matches(pattern.lower(), set(names) - {pattern.lower()}, n=1)
    return f"Did you mean {nearest[0]!r}? " if nearest else ""


def _import(family: str, wanted: Callable[[Sequence[str]], bool]) -> list[ModuleType]:
    """Import the family's modules that are `wanted`, by their own name or their folders'."""
    folder = Path(__file__).parents[1] / "families" / family
    modules = sorted(
        path.relative_to(folder).with_suffix("").parts for path in folder.rglob("[!_]*.py")
    )
    return [
        import_module(".".join(["nearfield_conformance.families", family, *names]))
        for names in modules
        if wanted(names)
    ]
