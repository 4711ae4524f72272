"""Damage files at random. The only outcomes may be a sound reading or a clear refusal.

    python impl/tests/instruments/fuzz_readers.py [--seconds 300] [--seed 0] [FOLDER ...]

It starts from every spelling that the tests write, and from the small files in the folders. Each
case is held to 5 s and 2 GB, so it needs a POSIX system. Cases that fail are kept, and it exits 1.
"""

import argparse
import random
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from spellings import SCANS, SWEEPS
from test_reading import LAYOUTS, SCRAPS, SEEDS, assert_sound_or_refused

MOST_SECONDS, MOST_BYTES, LARGEST_SAMPLE = 5, 2 * 10**9, 20_000
EXTREMES = ["-1", "0", "999999999", "1e308", "1e-320", "inf", "?", "9" * 400, "(" * 300, " " * 3000]


def samples(folders):
    """Groups of files, each a suffix and its bytes. Every group gets as many cases."""
    frequency, s11 = np.array([1e6, 2e6, 3e6]), np.array([0.1 + 0.2j, -0.3j, 0.5])
    positions = 0.01 * np.indices((1, 2, 2)).reshape(3, -1)[::-1].T
    h = np.arange(1, 13).reshape(4, 3) * (1 + 2j)
    files = (path for folder in folders for path in sorted(folder.rglob("*")) if path.is_file())
    groups = [
        [("", text.encode()) for text in SEEDS],
        [(Path(name).suffix, write(frequency, s11).encode()) for name, write in SWEEPS.items()],
        [(Path(name).suffix, write(positions, h).encode()) for name, (write, _) in SCANS.items()],
        [(p.suffix, p.read_bytes()) for p in files if 0 < p.stat().st_size < LARGEST_SAMPLE],
    ]
    return [group for group in groups if group]


def damaged(chance, data, other):
    for _ in range(chance.choice([1, 1, 2, 4])):
        pieces = data.split(mark := chance.choice([b"\n", b"\n", b" ", b",", b">"]))
        at, start = chance.randrange(len(pieces)), chance.randrange(len(data) + 1)
        scrap = chance.choice([*SCRAPS, *EXTREMES]).encode()
        data = chance.choice(
            [
                data[:start] + scrap + data[start + chance.randrange(6) :],
                data[:start] + chance.randbytes(1) + data[start + 1 :],
                data[:start],
                mark.join(pieces[:at] + pieces[at + 1 :]),
                mark.join([*pieces[:at], scrap, *pieces[at + 1 :]]),
                mark.join(
                    pieces[:at] + pieces[at : at + 1] * chance.choice([2, 200]) + pieces[at:]
                ),
                mark.join([*pieces[:at], chance.choice(other.split(mark)), *pieces[at:]]),
            ]
        )[: 10 * LARGEST_SAMPLE]
    return data


def too_slow(*_):
    raise KeyboardInterrupt("too slow")  # which no reader catches


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGVTALRM, too_slow)
    warnings.simplefilter("error")
    chance, groups = random.Random(arguments.seed), samples(arguments.folders)
    folder, failures, cases = Path(tempfile.mkdtemp(prefix="fuzz-")), Counter(), 0
    while time.process_time() < arguments.seconds:
        (suffix, data), (_, other) = (chance.choice(chance.choice(groups)) for _ in range(2))
        path, layout = folder / f"{cases}{suffix}", chance.choice([LAYOUTS[0], *LAYOUTS])
        path.write_bytes(damaged(chance, data, other))
        cases += 1
        signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
        try:
            assert_sound_or_refused(path, layout)
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt) and not error.args:
                break  # the user's own
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            failures[place] += 1
            if failures[place] == 1:
                print(f"{place}: {path}, layout {LAYOUTS.index(layout)}", flush=True)
                continue
        path.unlink()
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(f"{cases} cases, {failures.total()} failures")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
