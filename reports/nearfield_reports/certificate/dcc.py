"""The certificate as a Digital Calibration Certificate: PTB's schema 3.2.0, with D-SI 2.1.0."""

from collections.abc import Iterable
from typing import Any

from . import wording
from .country import country_code
from .fields import BY_NAME
from .record import GENERATOR, Certificate, Finding, Measurement, Result, Verdict

_NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_CONFORMITY: dict[Verdict | None, str] = {
    "pass": "pass",
    "conditional-pass": "conditionalPass",
    "conditional-fail": "conditionalFail",
    "fail": "fail",
}
_UNITS = {
    "": r"\one",
    "%": r"\percent",
    "dB": r"\decibel",
    "deg": r"\degree",
    "Hz": r"\hertz",
    "H": r"\henry",
    "F": r"\farad",
    "m": r"\metre",
    "s": r"\second",
    "V": r"\volt",
    "A": r"\ampere",
    "W": r"\watt",
    "ohm": r"\ohm",
    "S": r"\siemens",
    "T": r"\tesla",
    "V/m": r"\volt\metre\tothe{-1}",
    "A/m": r"\ampere\metre\tothe{-1}",
    "W/m^2": r"\watt\metre\tothe{-2}",
}
_ABSENT = "Not stated"
NO_COUNTRY = "ZZ"  # ISO 3166 leaves this code to its users. The schema demands two letters.
COUNTRY_UNKNOWN = f"None was stated, which the code {NO_COUNTRY} stands for."
COUNTRY_OF_ADDRESS = "The code is that of the country in the laboratory's address."
# The fields that the schema has no element for.
_STATEMENTS = (
    "title",
    "replaces",
    "amendment",
    "location",
    "conditions",
    "traceability",
    "deviations",
    "remarks",
)


def render(certificate: Certificate) -> bytes:
    """The XML file, with every point of every result, unrounded."""
    from lxml import etree

    root = etree.Element(
        _tag("digitalCalibrationCertificate"), schemaVersion="3.2.0", nsmap=_NAMESPACES
    )
    root.addprevious(etree.Comment(" ".join(["", GENERATOR, *wording.marks(certificate), ""])))
    _administration(_add(root, "administrativeData"), certificate)
    results = _add(root, "measurementResults")
    for measurement in certificate.measurements:
        _measurement(_add(results, "measurementResult"), measurement, certificate)
    return etree.tostring(
        root.getroottree(), xml_declaration=True, encoding="UTF-8", pretty_print=True
    )


def _tag(name: str) -> str:
    prefix, _, local = name.rpartition(":")
    return f"{{{_NAMESPACES[prefix or 'dcc']}}}{local}"


def _add(parent: Any, path: str, text: str | None = None, **attributes: str) -> Any:
    """Append the nested elements of a path such as "name/content", and return the innermost."""
    for name in path.split("/"):
        child = parent.makeelement(_tag(name))
        parent.append(child)
        parent = child
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def _statement(parent: Any, element: str, name: str, text: str, **attributes: str) -> Any:
    statement = _add(parent, element, **attributes)
    _add(statement, "name/content", name)
    _add(statement, "declaration/content", text)
    return statement


def _software(parent: Any, certificate: Certificate) -> None:
    software = _add(parent, "software")
    _add(software, "name/content", "nearfield-conformance")
    _add(software, "release", f"v{certificate.software.version}")  # PTB's rules ask for a letter


def _findings(findings: list[Finding]) -> list[tuple[str, str]]:
    return [(wording.label(finding), wording.marked(finding)) for finding in findings]


def _administration(data: Any, certificate: Certificate) -> None:
    fields = certificate.fields
    _software(_add(data, "dccSoftware"), certificate)
    _core(_add(data, "coreData"), certificate)
    item = _add(data, "items/item")
    _add(item, "name/content", fields.get("item", _ABSENT))
    _add(item, "description/content", fields.get("item_condition", _ABSENT))
    _add(item, "manufacturer/name/content", fields.get("manufacturer", _ABSENT))
    identification = _add(item, "identifications/identification")
    _add(identification, "issuer", "manufacturer" if "serial" in fields else "other")
    _add(identification, "value", fields.get("serial", fields.get("item", _ABSENT)))
    laboratory = _add(data, "calibrationLaboratory/contact")
    _add(laboratory, "name/content", fields.get("laboratory", _ABSENT))
    _add(laboratory, "location/further/content", fields.get("address", _ABSENT))
    _add(data, "respPersons/respPerson/person/name/content", fields.get("authorised_by", _ABSENT))
    customer = _add(data, "customer")
    _add(customer, "name/content", fields.get("customer", _ABSENT))
    _add(customer, "location/further/content", fields.get("customer", _ABSENT))
    _statements(_add(data, "statements"), certificate)


def _core(core: Any, certificate: Certificate) -> None:
    fields = certificate.fields
    begin = fields.get("performed", certificate.created[:10])
    site = fields.get("location", "").lower()
    for name, text in (
        ("countryCodeISO3166_1", country_code(fields) or fields.get("country", NO_COUNTRY)),
        ("usedLangCodeISO639_1", "en"),
        ("mandatoryLangCodeISO639_1", "en"),
        ("uniqueIdentifier", fields["id"]),
        ("receiptDate", fields.get("received")),
        ("beginPerformanceDate", begin),
        ("endPerformanceDate", fields.get("performed_until", begin)),
        ("performanceLocation", site if site in ("laboratory", "customer") else "other"),
        ("issueDate", fields.get("issued")),
    ):
        if text:
            _add(core, name, text)


def _statements(parent: Any, certificate: Certificate) -> None:
    fields, verdict = certificate.fields, certificate.verdict
    texts = [("SIMULATED", wording.SIMULATED)] * certificate.simulated
    texts += [("DRAFT", wording.draft(certificate))] * bool(certificate.missing)
    if "performed" not in fields:
        texts.append(("Dates", "None was stated. The dates of performance are the computation's."))
    if "country" not in fields:
        texts.append(("Country", COUNTRY_OF_ADDRESS if country_code(fields) else COUNTRY_UNKNOWN))
    texts += [(BY_NAME[name].label, fields[name]) for name in _STATEMENTS if name in fields]
    texts += _findings(certificate.findings)
    texts += [("Opinions", wording.OPINIONS)] * wording.has_opinions(certificate)
    texts.append(("Scope", wording.SCOPE))
    texts += [(f"SHA-256 of {source.path}", source.sha256) for source in certificate.inputs]
    for check in certificate.software.checks:
        outcome = "Passed" if check.passed else "Failed"
        texts.append((f"Software check of {check.operation}", f"{outcome}, {check.cases} cases."))
    _conformity(parent, "statement", verdict, wording.meaning(certificate))
    for name, text in texts:
        _statement(parent, "statement", name, text)


def _conformity(parent: Any, element: str, verdict: Verdict, text: str) -> None:
    statement = _statement(parent, element, wording.VERDICTS[verdict], text)
    if verdict in _CONFORMITY:
        statement.set("refType", "basic_conformity")
        _add(statement, "conformity", _CONFORMITY[verdict])


def _measurement(parent: Any, measurement: Measurement, certificate: Certificate) -> None:
    _add(parent, "name/content", measurement.title)
    method = _add(parent, "usedMethods/usedMethod")
    _add(method, "name/content", measurement.procedure)
    description = _add(method, "description")
    for text in (measurement.method, *(f"{k} = {v}" for k, v in measurement.settings.items())):
        _add(description, "content", text)
    _software(_add(parent, "usedSoftware"), certificate)
    condition = _add(parent, "influenceConditions/influenceCondition")
    _add(condition, "name/content", BY_NAME["conditions"].label)
    _add(condition, "data/text/content", certificate.fields.get("conditions", _ABSENT), lang="en")
    results = _add(parent, "results")
    for result in measurement.results:
        _result(_add(results, "result"), result, measurement)
    if not measurement.results:
        empty = _add(results, "result")
        _add(empty, "name/content", measurement.title)
        _add(empty, "data/text/content", "No value was obtained.", lang="en")
    notes = _add(parent, "measurementMetaData")
    decided = measurement.verdict != "no-statement"
    rule = wording.rule(measurement) if decided else wording.MEANINGS["no-statement"]
    _conformity(notes, "metaData", measurement.verdict, rule)
    if measurement.specification:
        _statement(notes, "metaData", "Specification", measurement.specification)
    if any(result.interval_low for result in measurement.results):
        _statement(notes, "metaData", "Uncertainty", wording.coverage(measurement))
    for name, text in _findings(measurement.findings):
        _statement(notes, "metaData", name, text)


def _result(parent: Any, result: Result, measurement: Measurement) -> None:
    _add(parent, "name/content", result.title)
    table, axis = _add(parent, "data/list"), result.axis
    if axis.labels:
        labels = _add(table, "quantity")
        _add(labels, "name/content", axis.name)
        _add(labels, "charsXMLList", " ".join("_".join(label.split()) for label in axis.labels))
    else:
        _numbers(table, axis.name, axis.values, axis.unit)
    probability = measurement.coverage_probability
    last = _numbers(table, "Measured", result.measured, result.measured_unit, "basic_measuredValue")
    spread = result.measured_expanded, result.measured_coverage_factor, probability
    if result.nominal:
        # Trials with heavy tails can give a k below 1, which the schema allows no U to have.
        if result.interval_low:
            pairs = list(zip(result.measured, result.measured_expanded, strict=True))
            _interval(last, [y - u for y, u in pairs], [y + u for y, u in pairs], *spread)
        else:
            _uncertainty(last, *spread)
        _numbers(table, "Nominal", result.nominal, result.measured_unit, "basic_nominalValue")
        name = "Deviation in % of nominal" if wording.percent_of(result) else "Deviation"
        last = _numbers(table, name, result.value, result.unit, "basic_measurementError")
        spread = result.expanded, result.coverage_factor, probability
    if result.interval_low:
        _interval(last, result.interval_low, result.interval_high, *spread)
    else:
        _uncertainty(last, *spread)
    if not result.verdict:
        return
    statement = _add(last.getparent(), "measurementMetaData/metaData")
    _add(statement, "name/content", wording.VERDICTS[result.verdict])
    remarks = [f"Limit as stated: {result.stated_limits}."] * bool(result.stated_limits)
    remarks += [wording.monte_carlo_interval(result)] * bool(result.interval_low)
    if remarks:
        _add(statement, "declaration/content", " ".join(remarks))
    if result.decisions:
        statement.set("refType", "basic_conformity")
        _add(statement, "conformityXMLList", " ".join(_CONFORMITY[d] for d in result.decisions))
    limits = _add(statement, "data")
    for side, limit in (("Lower", result.lower), ("Upper", result.upper)):
        if limit:
            _numbers(limits, f"{side} limit", limit, result.unit, f"basic_toleranceLimit{side}")


def _numbers(parent: Any, name: str, values: list[float], unit: str, role: str = "") -> Any:
    quantity = _add(parent, "quantity")
    if role:
        quantity.set("refType", role)
    _add(quantity, "name/content", name if unit in _UNITS else f"{name} in {unit}")
    numbers = _add(quantity, "si:realListXMLList")
    _add(numbers, "si:valueXMLList", _listed(values))
    # D-SI marks a unit outside its own list with a bar. A level's reference stands in the name.
    other = r"\decibel" if unit.startswith("dB") else "|" + unit.replace(" ", "*")
    _add(numbers, "si:unitXMLList", _UNITS.get(unit, other))
    return numbers


def _uncertainty(numbers: Any, expanded: list[float], k: list[float], probability: float) -> None:
    if expanded:
        element = _add(numbers, "si:expandedUncXMLList")
        _add(element, "si:uncertaintyXMLList", _listed(expanded))
        _add(element, "si:coverageFactorXMLList", " ".join(f"{factor:.4f}" for factor in k))
        _add(element, "si:coverageProbabilityXMLList", f"{probability:.6f}")


def _interval(
    numbers: Any,
    low: list[float],
    high: list[float],
    expanded: list[float],
    k: list[float],
    probability: float,
) -> None:
    standard = (u / factor if factor else 0 for u, factor in zip(expanded, k, strict=True))
    element = _add(numbers, "si:coverageIntervalXMLList")
    _add(element, "si:standardUncXMLList", _listed(standard))
    _add(element, "si:intervalMinXMLList", _listed(low))
    _add(element, "si:intervalMaxXMLList", _listed(high))
    _add(element, "si:coverageProbabilityXMLList", f"{probability:.6f}")


def _listed(values: Iterable[float]) -> str:
    return " ".join(f"{value:.12g}" for value in values)
