"""Measure the library and the suite beside their peers, and print Markdown tables.

examples:
  python impl/benchmarks/run.py                              every row, in a few minutes
  python impl/benchmarks/run.py loop wire                    two rows
  python impl/benchmarks/run.py --write docs/performance.md  renew the manual's tables
"""

import argparse
import importlib.util
import os
import shutil
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from results import BenchmarkError, Row, duration
from tables import Measured, markdown, setting

_BEGIN, _END = "<!-- benchmark: begin -->", "<!-- benchmark: end -->"
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


def main() -> int:
    """Exits with 1 if a row could not be measured. A missed target is a result, not an error."""
    # An installed package has its bytecode, so the commands must not compile at every start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    rows = _rows_on_one_thread()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of: {', '.join(rows)}")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every size")
    parser.add_argument("--write", type=Path, metavar="PAGE", help="replace this page's tables")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in rows]:
        parser.error(f"there is no row {unknown[0]!r}. The rows are {', '.join(rows)}.")
    if not 0.001 <= options.scale <= 1:
        parser.error(f"--scale must be from 0.001 to 1; got {options.scale}.")
    if options.write and (options.rows or options.scale != 1):
        parser.error("--write replaces all the tables, so it takes no ROW and no --scale.")
    if options.write and not _has_markers(options.write):
        parser.error(f"{options.write} must be a page with the lines {_BEGIN} and {_END}.")
    chosen = [rows[name] for name in options.rows or rows]
    peers = {peer for row in chosen for peer in row.needs}
    if missing := sorted(peer for peer in peers if not _is_installed(peer)):
        parser.error(
            f"not installed: {', '.join(missing)}. Run pip install -e '.[peers]', and for nec2c "
            "on Debian, apt install nec2c. Or name only rows that do without them."
        )

    machine = setting(peers)
    measured = _measure(chosen, options.scale)
    tables = f"{machine}\n\n{markdown(measured, judged=options.scale == 1)}"
    print(tables)
    if len(measured) < len(chosen):
        print("Some rows are missing, so no page was written.", file=sys.stderr)
        return 1
    if options.write:
        replace_tables(options.write, tables)
    return 0


def replace_tables(page: Path, tables: str) -> None:
    """Keep all that stands outside the markers."""
    before, _, rest = page.read_text(encoding="utf-8").partition(_BEGIN)
    text = f"{before}{_BEGIN}\n\n{tables}\n\n{_END}{rest.partition(_END)[2]}"
    page.write_text(text, encoding="utf-8", newline="\n")


def _rows_on_one_thread() -> dict[str, Row]:
    # Each numerical library reads its limit once, as it loads.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    import filament_rows
    import file_rows
    import reader_rows
    import scan_rows
    import suite_rows
    import wire_rows
    from mpmath import mp

    mp.dps = 25
    modules = (wire_rows, filament_rows, scan_rows, suite_rows, reader_rows, file_rows)
    return {row.name: row for module in modules for row in module.ROWS}


def _measure(rows: Sequence[Row], scale: float) -> list[Measured]:
    measured = []
    for row in rows:
        start = time.perf_counter()
        try:
            measured.append((row.measure(scale), row.measure(10 * scale) if row.grows else None))
        except BenchmarkError as error:
            print(f"{row.name} failed: {error}", file=sys.stderr)
        else:
            print(f"{row.name} took {duration(time.perf_counter() - start)}", file=sys.stderr)
    return measured


def _is_installed(peer: str) -> bool:
    return bool(shutil.which(peer) if peer == "nec2c" else importlib.util.find_spec(peer))


def _has_markers(page: Path) -> bool:
    return page.is_file() and _END in page.read_text(encoding="utf-8").partition(_BEGIN)[2]


if __name__ == "__main__":
    sys.exit(main())
