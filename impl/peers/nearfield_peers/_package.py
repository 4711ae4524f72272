"""The greeting of a peer that is a Python package."""

import sys
from importlib import metadata


def greeting(package: str) -> dict[str, object]:
    """The package's name and version, found without importing it. Exits if it is missing."""
    try:
        return {"name": package, "version": metadata.version(package)}
    except metadata.PackageNotFoundError:
        sys.exit(f"{package} is not installed. Install it with: pip install {package}")
