"""List, download or verify the public recordings from real instruments.

examples:
  nearfield recordings                          what there is, whose it is, and what is here
  nearfield recordings download                 fetch all of them from GitHub
  nearfield recordings download "guanella_*"    fetch some
  nearfield recordings verify --folder data     check the hashes of a folder's copies

They are kept in the folder that NEARFIELD_RECORDINGS names, or else in the user's cache.
`verify` and `download` exit with 1 if a recording differs or cannot be fetched.
`verify` exits with 3 if one is absent.
"""

import argparse
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

from ..errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("action", nargs="?", choices=["list", "download", "verify"], default="list")
    parser.add_argument("names", nargs="*", metavar="GLOB", help="which ones (default: all)")
    parser.add_argument("--folder", type=Path, metavar="DIR", help="where they are kept")
    parser.add_argument("--mirror", metavar="URL", help="a server of REPOSITORY/COMMIT/PATH")


def run(arguments: argparse.Namespace) -> int:
    """Do the action for each chosen recording, and report each one's state."""
    from nearfield_fixtures import recordings

    known = recordings.manifest()
    for pattern in arguments.names:
        if not any(fnmatchcase(name, pattern) for name in known):
            raise UsageError(
                f"no recording matches {pattern!r}. `nearfield recordings` lists them."
            )
    if arguments.mirror is not None and not arguments.mirror.startswith(("http://", "https://")):
        raise UsageError(f"--mirror {arguments.mirror!r} is not a URL. Start it with https://.")
    place = arguments.folder or recordings.folder()
    print(f"folder: {place}")

    states: Counter[str] = Counter()
    for name, recording in known.items():
        if not any(fnmatchcase(name, pattern) for pattern in arguments.names or ["*"]):
            continue
        details = []
        try:
            state = "verified" if recordings.locate(recording, place) else "absent"
            if state == "absent" and arguments.action == "download":
                recordings.download(recording, place, arguments.mirror)
                state = "downloaded"
        except recordings.RecordingError as error:
            state, details = "FAILED", [str(error)]
        if arguments.action == "list" or state == "downloaded":
            details += [
                recording.description,
                f"credit: {recording.credit}; licence: {recording.licence}",
                f"source: github.com/{recording.repository} at {recording.commit[:12]}",
            ]
        states[state] += 1
        print(f"{state:<11}{name}", *details, sep="\n" + " " * 13, flush=True)

    print(", ".join(f"{count} {state}" for state, count in states.items()))
    if states["absent"]:
        print("Fetch the absent ones with `nearfield recordings download`.")
    if arguments.action == "list":
        return 0
    return 1 if states["FAILED"] else 3 if states["absent"] else 0
