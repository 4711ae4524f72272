"""Import a Python subject, in its own process, with the code that lies around it."""

import importlib
import importlib.util
import sys
from importlib.machinery import PathFinder
from itertools import takewhile
from pathlib import Path
from types import ModuleType


def load(target: str) -> ModuleType:
    """Import a module by name, or a file or a package's folder by absolute path."""
    path = Path(target)
    if not path.is_absolute():
        return importlib.import_module(target)
    path = path.parent if path.name == "__init__.py" else path
    packages = _packages_around(path)
    # The subject's imports must find the package that it lies in, and not an installed copy.
    roots = [package.parent for package in packages if not _is_found_first(package)]
    sys.path[:0] = map(str, [path.parent, *roots])
    try:
        return _load_alone(path)
    except ImportError:
        if not packages:
            raise
    # A relative import works only under the module's full name.
    full_name = path.with_suffix("").relative_to(packages[0].parent).parts
    return importlib.import_module(".".join(full_name))


def _packages_around(path: Path) -> list[Path]:
    """The folders above `path` that its imports may name first, from the nearest outwards."""
    folders = takewhile(lambda folder: folder.name.isidentifier(), path.parents)
    return [folder for folder in folders if _is_top_package(folder) or _is_namespace(folder, path)]


def _is_top_package(folder: Path) -> bool:
    return (folder / "__init__.py").is_file() and not (folder.parent / "__init__.py").is_file()


def _is_namespace(folder: Path, path: Path) -> bool:
    """No file marks a namespace package. Python must know it, with the part that holds `path`."""
    spec = PathFinder.find_spec(folder.name)
    if spec is None or spec.origin is not None:
        return False
    part = path.relative_to(folder).parts[0]
    return any(Path(place, part).exists() for place in spec.submodule_search_locations or [])


def _is_found_first(package: Path) -> bool:
    spec = PathFinder.find_spec(package.name)
    locations = list(spec.submodule_search_locations or []) if spec else []
    return bool(locations) and Path(locations[0]).resolve() == package


def _load_alone(path: Path) -> ModuleType:
    name = path.stem.replace(".", "_")
    spec = importlib.util.spec_from_file_location(
        name, path / "__init__.py" if path.is_dir() else path
    )
    assert spec
    assert spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except ImportError:
        del sys.modules[name]
        raise
    return module
