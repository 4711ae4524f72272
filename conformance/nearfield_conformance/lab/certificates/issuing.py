"""`certify`: make a certificate, and write its folder without harm to one issued from there."""

import hashlib
from itertools import count
from os import PathLike
from os.path import expanduser
from pathlib import Path

import msgspec
from nearfield_reports.certificate import documents, record, terminal
from nearfield_reports.certificate.record import GENERATOR, Certificate
from nearfield_reports.folder import FolderError, OutputFolder

from ...errors import UsageError
from ...running.isolation import isolated
from ..plans.sources import as_on_disk, relative
from .certification import carry_out_plan

RECORD = "results.json"
_NAMES = (RECORD, *documents.NAMES)


class CertifyResult(Certificate, frozen=True, kw_only=True):
    """A certificate's record, with the fields of results.json. It is true only if it `passed`."""

    document_warnings: list[str]  # what the documents could not show, such as a rare letter

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass". A conditional pass is not."""
        return self.verdict == "pass"

    @property
    def exit_code(self) -> int:
        """That of `nearfield certify`."""
        return {"pass": 0, "fail": 1}.get(self.verdict, 3)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        warnings = [f"Warning: {warning}" for warning in self.document_warnings]
        return "\n".join([*warnings, terminal.summary(self)])


def certify(
    plan: str | PathLike[str], *, out: str | PathLike[str] | None = None, replace: bool = False
) -> CertifyResult:
    """Carry out a plan, and decide on its recordings. Raises `UsageError` for bad input.

    The record and the documents are written only if `out` names a folder. If that holds an issued
    certificate, the plan is refused, unless `replace` allows it to be moved to `replaced/`.
    """
    if replace not in (True, False):  # the text "False" would count as true
        raise UsageError(f"replace cannot be {replace!r}. Give True or False.")
    plan = as_on_disk(Path(expanduser(plan)))
    warnings: list[str] = []
    with isolated():
        if out is None:
            certificate = carry_out_plan(plan)
        else:
            certificate, warnings = _issue(plan, Path(expanduser(out)), replace)
    return CertifyResult(**msgspec.structs.asdict(certificate), document_warnings=warnings)


def default_folder(plan: Path) -> Path:
    """Beside the plan. It cannot depend on the plan's contents, which may be unreadable."""
    return plan.parent / f"{as_on_disk(plan).stem}-certificate"


def _issue(plan: Path, out: Path, replace: bool) -> tuple[Certificate, list[str]]:
    """Certify a plan into a folder, and say what the documents could not show."""
    folder = OutputFolder(out, GENERATOR, _NAMES)
    try:
        if _holds_issued(out):
            if not replace:
                raise UsageError(
                    f"{out} holds an issued certificate, so this plan was not run, and the verdict "
                    "there is the earlier one. For a reissue, give the plan a new id and "
                    "`replaces`, and choose another --out. --replace moves it to replaced/."
                )
            _put_aside(out)
        folder.retire()
        certificate = carry_out_plan(plan)
        way = relative(plan.parent.resolve() / plan.name, out.resolve())
        certificate = msgspec.structs.replace(certificate, plan=way)
        files, warnings = documents.render(certificate)
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        certificate = msgspec.structs.replace(certificate, documents=hashes)
        for name, data in {**files, RECORD: record.encode(certificate)}.items():
            folder.write(name, data)
    except FolderError as error:
        raise UsageError(str(error)) from None
    except OSError as error:
        raise UsageError(f"Cannot use {error.filename}: {error.strerror}") from None
    return certificate, warnings


def _holds_issued(out: Path) -> bool:
    """A draft is not issued. A damaged record may have been."""
    if not (out / RECORD).is_file():
        return False
    data = (out / RECORD).read_bytes()
    try:
        return not record.decode(data).missing
    except (msgspec.DecodeError, UnicodeError):
        return GENERATOR.encode() in data[:4096]


def _put_aside(out: Path) -> None:
    target = next(path for n in count(1) if not (path := out / "replaced" / str(n)).exists())
    target.mkdir(parents=True)
    for name in reversed(_NAMES):  # the record last, so that the rest stays protected
        if (out / name).exists():
            (out / name).replace(target / name)
