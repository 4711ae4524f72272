"""The record as JUnit XML: one suite for each method, one test for each requirement."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from . import wording
from .record import FAMILIES, GENERATOR, Record, RequirementResult

_TAGS = {"pass": None, "fail": "failure", "error": "error", "timeout": "error", "not-run": "error"}


def render(record: Record) -> bytes:
    """The XML file."""
    root = Element("testsuites", name=GENERATOR, time=str(record.seconds))
    for family in FAMILIES:
        if results := [result for result in record.requirements if result.family == family]:
            suite = SubElement(root, "testsuite", name=family)
            suite.extend(_test(record, result) for result in results)
    if record.verdict == "incomplete":
        # Otherwise a run in which everything was skipped would look green.
        suite = SubElement(root, "testsuite", name="verdict")
        test = SubElement(suite, "testcase", classname="nearfield", name="the run has a verdict")
        SubElement(test, "error", message=wording.meaning(record)).text = "\n".join(record.notes)
    for group in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            group.set(count, str(len(group.findall(f".//{tag}"))))
        group.set("skipped", str(len(group.findall(".//skipped"))))
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml


def _test(record: Record, result: RequirementResult) -> Element:
    name = f"{result.id} {result.statement}"
    test = Element("testcase", classname=result.operation, name=name, time=str(result.seconds))
    if tag := _TAGS.get(wording.status(result), "skipped"):
        outcome = SubElement(test, tag, message=wording.short_account(result))
        outcome.text = "\n".join(wording.explanation(record, result))
    return test
