"""How often each procedure's 95 % interval holds the truth, on benches with drawn errors.

    python conformance/tests/lab/interval_coverage.py [--trials 1000] [PROCEDURE ...]

Each trial draws every error that the budget states, and looks at one random point of each result.
Prints a row of a table for each result. Exits with 1 if a figure is below 93 %.
"""

import argparse
import sys
import tempfile
from collections import Counter
from importlib import import_module
from pathlib import Path

import numpy as np
from nearfield_conformance.lab import procedures
from nearfield_conformance.lab.certificates.certification import carry_out
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources

LEAST_PERCENT = 93


def trial(procedure, corrected, seed):
    """For each result with a known truth: whether its interval holds that."""
    random = np.random.default_rng([seed, corrected])
    bench = import_module(f"benches.{procedure.replace('-', '_')}").drawn(random, corrected)
    with tempfile.TemporaryDirectory() as scratch:
        plan = bench.with_keys(coverage="95 %").write(Path(scratch))
        (step,) = map(read_step, read_plan(plan).measurements)
        measurement, _ = carry_out(step, Sources(plan))
    held = dict.fromkeys(bench.truth, False)
    for result in measurement.results:
        if result.name in bench.truth and result.budget:
            truth = bench.truth[result.name]
            truth = truth(np.array(result.axis.values)) if callable(truth) else truth
            point = random.integers(len(result.value))
            low, high = result.interval(point)
            held[result.name] = bool(
                low <= np.broadcast_to(truth, len(result.value))[point] <= high
            )
    return held


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("procedures", nargs="*", default=procedures.names())
    parser.add_argument("--trials", type=int, default=1000)
    arguments = parser.parse_args()
    least = 100.0
    for procedure in arguments.procedures:
        counts = {False: Counter(), True: Counter()}
        for corrected, count in counts.items():
            for seed in range(arguments.trials):
                count.update(trial(procedure, corrected, seed))
        for name in counts[False]:
            plain, corrected = (100 * count[name] / arguments.trials for count in counts.values())
            print(f"| `{procedure}` | `{name}` | {plain:.1f} | {corrected:.1f} |", flush=True)
            least = min(least, plain, corrected)
    return int(least < LEAST_PERCENT)


if __name__ == "__main__":
    sys.exit(main())
