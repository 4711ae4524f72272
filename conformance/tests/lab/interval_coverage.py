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
from nearfield_conformance.lab.certificates.certification import prepare
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.uncertainty.evaluation import Policy, evaluate
from nearfield_conformance.lab.uncertainty.propagation import coverage_factor

LEAST_PERCENT = 93
POLICY = Policy("non-binary", guard_factor=1, coverage=0.95)
NO_ALARM = "no false alarm"  # the procedure saw neither a fault nor a doubt in the healthy bench


def trial(procedure, corrected, seed):
    """For each result with a known truth, whether its interval holds that."""
    random = np.random.default_rng([seed, corrected])
    bench = import_module(f"benches.{procedure.replace('-', '_')}").drawn(random, corrected)
    with tempfile.TemporaryDirectory() as scratch:
        plan = bench.write(Path(scratch))
        (step,) = map(read_step, read_plan(plan).measurements)
        measurement = Measurement(step.table, Sources(plan))
        outcome, propagations = prepare(step, measurement)
    held = dict.fromkeys(bench.truth, False)
    for propagation in propagations:
        name, axis = propagation.quantity.name, propagation.quantity.axis
        if name in bench.truth:
            truth = bench.truth[name]
            truth = truth(np.array(axis.values)) if callable(truth) else truth
            point = random.integers(len(axis))
            held[name] = holds(propagation, point, np.broadcast_to(truth, len(axis))[point])
    findings = [*outcome.findings, *outcome.unproven, *measurement.unproven()]
    return held | {NO_ALARM: not any(found.kind in ("fault", "doubt") for found in findings)}


def holds(propagation, point, truth):
    """Trials never narrow the first-order interval, so they are run only where that misses."""
    _, decided = propagation.linear()
    expanded = coverage_factor(decided.dof[point], POLICY.coverage) * decided.standard[point]
    if abs(truth - decided.value[point]) <= expanded:
        return True
    result, _ = evaluate(propagation, POLICY)
    low, high = result.interval(point) if result.budget else (np.nan, np.nan)
    return bool(low <= truth <= high)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("procedures", nargs="*", default=procedures.names())
    parser.add_argument("--trials", type=int, default=1000)
    arguments = parser.parse_args()
    np.seterr(all="ignore")  # as in certify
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
