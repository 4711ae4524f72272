"""Carry out a plan. Nothing is written here, so that `verify` can do the same again."""

import dataclasses
import datetime
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from nearfield import DomainError
from nearfield.instruments import ReadError
from nearfield_reports.certificate import record
from nearfield_reports.certificate.fields import FIELDS
from nearfield_reports.certificate.record import Certificate, Finding, Requirement, Verdict, worst

from ...errors import UsageError
from ..plans.measurement import Measurement
from ..plans.plan import read_plan
from ..plans.sources import Sources
from ..procedures.declaration import Outcome
from ..uncertainty.comparison import compare
from ..uncertainty.evaluation import NotFiniteError, Policy, evaluate
from ..uncertainty.influences import bind
from ..uncertainty.propagation import TWO_SIGMA, Propagation
from ..uncertainty.stated_values import check_readings
from .software import check_software
from .steps import Step, read_step

_URGENCY = ("fault", "doubt", "warning", "note")


def carry_out_plan(path: Path) -> Certificate:
    """The record of a plan, without its documents. Raises `UsageError` for bad input."""
    try:
        plan = read_plan(path)
        steps = [read_step(table) for table in plan.measurements]
        sources = Sources(path, plan.simulated)
        carried_out = [carry_out(step, sources) for step in steps]
    except ReadError as error:
        raise UsageError(str(error)) from None
    software = check_software([name for step in steps for name in step.procedure.operations])
    findings = [
        Finding(
            "doubt",
            f"The software failed its own check of {check.operation}, so no conformity statement "
            f"is made. Run `nearfield check --only {check.operation}`, and install it again.",
        )
        for check in software.checks
        if not check.passed
    ]
    measurements = [_withhold(item) if findings else item for item, _ in carried_out]
    requirements = [
        requirement
        for number, (item, (_, simulated)) in enumerate(
            zip(measurements, carried_out, strict=True), 1
        )
        for requirement in _requirements(number, item, simulated)
    ]
    certificate = Certificate(
        format=1,
        generator=record.GENERATOR,
        complete=True,
        verdict=worst(item.verdict for item in measurements),
        requirements=requirements,
        simulated=any(simulated for _, simulated in carried_out),
        fields=plan.fields,
        missing=[field.name for field in FIELDS if field.clause and field.name not in plan.fields],
        created=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        plan=path.name,
        inputs=list(sources.files.values()),
        software=software,
        findings=[*findings, *(Finding("warning", f"{path.name}: {w}") for w in plan.warnings)],
        measurements=measurements,
        documents={},
    )
    return record.decode(record.encode(certificate))  # just as a reader of results.json has it


def prepare(step: Step, measurement: Measurement) -> tuple[Outcome, list[Propagation]]:
    """Run the procedure, and tie the budget to each of its quantities."""
    outcome = step.procedure.run(measurement)
    if not outcome.quantities:
        return outcome, []
    inputs, quantities = outcome.inputs, outcome.quantities
    contradictions, offsets = check_readings(step.budget, inputs, quantities, step.table.values)
    influences = bind([*step.budget, *offsets, *outcome.uncertainty], inputs, quantities)
    outcome = dataclasses.replace(outcome, unproven=[*outcome.unproven, *contradictions])
    return outcome, [Propagation(quantity, inputs, influences) for quantity in quantities]


def carry_out(step: Step, sources: Sources) -> tuple[record.Measurement, bool]:
    """One measurement's record, and whether its plan or a file says that it is simulated."""
    table = step.table
    measurement = Measurement(table, sources)
    policy = Policy(table["decision_rule"], table["guard_factor"], table["coverage"] or TWO_SIGMA)
    try:
        with np.errstate(all="ignore"):  # what is not finite is refused by name
            outcome, propagations = prepare(step, measurement)
            evaluated = [evaluate(propagation, policy) for propagation in propagations]
    except DomainError as error:
        key = error.parameter if error.parameter in table.typed else "procedure"
        table.refuse(key, f"is outside the model's domain: {error}")
    except NotFiniteError as error:
        table.refuse("procedure", f"{error}. Check the recording there, or narrow the band")
    results = [result for result, _ in evaluated]
    advice = [finding for _, findings in evaluated for finding in findings]
    found = list(outcome.findings)
    unproven = [*measurement.unproven(), *outcome.unproven]
    if unproven:
        results, advice = _undecided(results), [f for f in advice if f.kind == "doubt"]
    if measurement.unproven():  # a file that cannot be relied on shows no fault of the item either
        found = [finding for finding in found if finding.kind != "fault"]
    advice += [compare(comparison, results) for comparison in step.comparisons]
    verdict = _verdict(results, [*unproven, *found], advice, bool(step.budget))
    findings = [*unproven, *found, *advice, *measurement.findings()]
    method, paper = step.procedure.method, step.procedure.paper
    decided = record.Measurement(
        procedure=step.name,
        title=step.procedure.title,
        method=f"{method} Reference: {paper}." if paper else method,
        settings=_settings(step),
        specification=table["specification"] or "",
        decision_rule=policy.rule,
        guard_factor=policy.guard,
        coverage_probability=policy.coverage,
        results=results,
        findings=sorted(findings, key=lambda finding: _URGENCY.index(finding.kind)),
        plots=list(outcome.plots),
        verdict=verdict,
    )
    return decided, measurement.simulated


def _settings(step: Step) -> dict[str, str]:
    """The procedure's keys as they were typed, or their defaults."""
    settings = {}
    for key in step.procedure.keys:
        typed = step.table.typed.get(key.name, key.default)
        if isinstance(typed, list):
            is_span = isinstance(step.table[key.name], tuple)
            settings[key.name] = (" to " if is_span else ", ").join(map(str, typed))
        elif typed is not None:
            settings[key.name] = str(typed)
    return settings


def _verdict(
    results: Sequence[record.Result],
    found: Sequence[Finding],
    advice: Sequence[Finding],
    budgeted: bool,
) -> Verdict:
    verdicts = [result.verdict for result in results if result.verdict]
    if any(finding.kind == "doubt" for finding in (*found, *advice)):
        verdicts.append("no-statement")
    if any(finding.kind == "fault" for finding in found):
        verdicts.append("fail" if budgeted else "no-statement")
    return worst(verdicts)


def _withhold(measurement: record.Measurement) -> record.Measurement:
    """Faulty software shows neither that an item conforms nor that it fails."""
    return replace(measurement, verdict="no-statement", results=_undecided(measurement.results))


def _undecided(results: Sequence[record.Result]) -> list[record.Result]:
    return [
        replace(result, verdict="no-statement", decisions=[], conformance_probability=[])
        if result.verdict
        else result
        for result in results
    ]


def _requirements(number: int, item: record.Measurement, simulated: bool) -> list[Requirement]:
    """One for each decided quantity, and one more if a finding makes the verdict worse."""
    rows = [(r.name, r.verdict, len(r.value)) for r in item.results if r.verdict]
    if not rows or worst(verdict for _, verdict, _ in rows) != item.verdict:
        rows.append(("findings", item.verdict, 1))
    return [
        Requirement(
            id=f"M{number}-{name}",
            operation=item.procedure,
            evidence="simulated" if simulated else "measured",
            outcome="not-run"
            if verdict == "no-statement"
            else "pass"
            if "pass" in verdict
            else "fail",
            cases=cases,
            verdict=verdict,
        )
        for name, verdict, cases in rows
    ]
