"""Write a copy of the library that holds all of mutmut's mutants, each behind a switch."""

import difflib
import json
import re
from pathlib import Path
from typing import NamedTuple

from mutmut.mutation.file_mutation import mutate_file_contents

LIBRARY = Path(__file__).resolve().parents[2] / "impl" / "nearfield"

_CACHED = re.compile(r"^@cache\n(def (\w+))", re.MULTILINE)


class Mutant(NamedTuple):
    name: str
    # Names are numbered within a function, so a verdict lapses when this hash of it changes.
    version: str
    change: str

    @property
    def function(self) -> str:
        return self.name.partition("__mutmut_")[0]


def write_mutants(folder: Path) -> list[Mutant]:
    """Fill `folder/nearfield`. Files whose source has not changed are kept."""
    mutants = []
    # The readers of instrument files are no operations, so no requirement judges them.
    for path in sorted(set(LIBRARY.rglob("*.py")) - set(LIBRARY.glob("instruments/*.py"))):
        relative = path.relative_to(LIBRARY.parent)
        target, index = folder / relative, (folder / relative).with_suffix(".json")
        source = path.read_text("utf-8")
        if not index.exists() or json.loads(index.read_text("utf-8"))["source"] != source:
            code, found = _mutate(relative, source)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(code, "utf-8")
            index.write_text(json.dumps({"source": source, "mutants": found}), "utf-8")
        mutants += [Mutant(*row) for row in json.loads(index.read_text("utf-8"))["mutants"]]
    return mutants


def _mutate(path: Path, source: str) -> tuple[str, list[Mutant]]:
    # mutmut skips decorated functions, so caches are taken off here and put back at the end.
    caches = "".join(f"\n{name} = cache({name})\n" for _, name in _CACHED.findall(source))
    mutated = mutate_file_contents(str(path), _CACHED.sub(r"\1", source) + caches)
    module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
    lines = mutated.code.splitlines()

    def text(name: str) -> list[str]:
        span = mutated.line_span_by_function_name[name]
        body = lines[span.start - 1 : span.end]
        return [line.replace(name, "f").strip() for line in body if line.strip()]

    mutants = []
    for name in mutated.mutant_names:
        function = name.partition("__mutmut_")[0]
        diff = list(difflib.unified_diff(text(f"{function}__mutmut_orig"), text(name), n=0))
        change = "\n".join(line for line in diff[2:] if not line.startswith("@@"))
        mutants.append(Mutant(f"{module}.{name}", mutated.hash_by_function_name[function], change))
    return mutated.code, mutants
