"""Import a Python subject, in its own process, with the code that lies around it."""

import importlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType


def load(target: str) -> ModuleType:
    """Import a module by name, or a file or a package's folder by absolute path."""
    path = Path(target)
    if not path.is_absolute():
        return importlib.import_module(target)
    path = path.parent if path.name == "__init__.py" else path
    root = path.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    # The subject's imports must find the package that it lies in, and not an installed copy.
    sys.path[:0] = map(str, [path.parent, root, *_namespace_roots(root)])
    try:
        return _load_alone(path)
    except ImportError:
        if root == path.parent:
            raise
    # A relative import works only under the module's full name.
    return importlib.import_module(".".join(path.with_suffix("").relative_to(root).parts))


def _namespace_roots(folder: Path) -> list[Path]:
    """No file marks a namespace package, so a folder counts as one if its name imports as one."""
    roots = []
    while folder.name.isidentifier() and folder.name not in sys.modules:
        spec = importlib.util.find_spec(folder.name)
        if spec is None or spec.origin is not None:
            break
        folder = folder.parent
        roots.append(folder)
    return roots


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
