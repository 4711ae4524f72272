"""Create files for the user, never in place of one that exists."""

from collections.abc import Mapping
from pathlib import Path

from ..errors import UsageError


def create(files: Mapping[Path, bytes]) -> None:
    """Write all of the files, or refuse before writing any."""
    try:
        for path in files:
            if path.exists():
                raise UsageError(
                    f"{path} exists, and is left alone. Move it, or name another place."
                )
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
    except OSError as error:
        raise UsageError(
            f"Cannot write {error.filename}: {error.strerror}. Name a writable place."
        ) from None
