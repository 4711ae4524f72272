"""Write a record and all its views into one folder."""

from pathlib import Path

from . import allure, html, junit
from .folder import OutputFolder
from .record import GENERATOR, Record, dumps

_NAMES = ("results.json", "report.html", "junit.xml", "allure-results/nearfield-*-result.json")


class ReportFolder(OutputFolder):
    """The output folder of a check."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, GENERATOR, _NAMES)

    def save(self, record: Record) -> None:
        """Write the record alone."""
        self.write("results.json", dumps(record))

    def publish(self, record: Record) -> None:
        """Write the record first, since the views can be made again from it."""
        self.save(record)
        self.write("junit.xml", junit.render(record))
        for number, result in enumerate(allure.render(record)):
            self.write(f"allure-results/nearfield-{number:04}-result.json", result)
        self.write("report.html", html.render(record).encode())
