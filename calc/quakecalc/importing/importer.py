"""From a model's file to the files of a project, and those onto the disk."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from quakecalc.errors import Fault, InputError
from quakecalc.importing import etabs
from quakecalc.importing.account import Account
from quakecalc.importing.conversion import convert
from quakecalc.importing.review import review
from quakecalc.importing.sections.catalogue import read_table
from quakecalc.importing.writing import project_files
from quakecalc.project import limits
from quakecalc.project.files import Embedded, file_of, read_bytes
from quakecalc.project.loading import load_bytes


@dataclass(frozen=True)
class ImportOutcome:
    program: str
    files: Mapping[str, bytes]  # by name, the project file first
    account: Account


def import_model(
    model: Path, name: str, partial: bool = False, sections: Path | None = None, encoding: str | None = None
) -> ImportOutcome:
    """`partial` goes on without what adds stiffness or mass but cannot be imported. Nothing is written."""
    data, table, account = read_bytes(model, limits.FILE_BYTES), read_table(sections) if sections else {}, Account()
    try:
        building = etabs.read(model, data, table, encoding, account)
        _refuse_left_out(account, partial)
        converted = convert(building, account)
        _refuse_left_out(account, partial)
        if converted.mass <= 0:
            raise InputError(Fault("the model has no mass", "Define its mass source, and export it again."))
        review(converted, account)
        files = project_files(converted, name, account)
        _refuse_invalid(files, name)
    except InputError as error:
        raise InputError(*(replace(fault, file=fault.file or str(model)) for fault in error.faults)) from None
    return ImportOutcome(building.program, files, account)


def _refuse_left_out(account: Account, partial: bool) -> None:
    if not partial and (faults := list(account.refusals())):
        raise InputError(*faults)


def _refuse_invalid(files: Mapping[str, bytes], name: str) -> None:
    """A value that the model's program takes, but a project does not, is refused now and not at the first build."""
    try:
        load_bytes(files[name], name, Embedded({file: file_of(file, data) for file, data in files.items()}))
    except InputError as error:
        found = (Fault(f"as a project: {fault.cause}", "Mend this in the model.", fault.key) for fault in error.faults)
        raise InputError(*list(found)[:10]) from None


def save(files: Mapping[str, bytes], folder: Path) -> None:
    """All of them or none, and never over a file that exists."""
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            with (folder / name).open("xb") as stream:
                written.append(folder / name)
                stream.write(data)
    except OSError as error:
        for path in written:
            with suppress(OSError):
                path.unlink()
        exists = isinstance(error, FileExistsError)
        cause = (
            "this exists already, and import never overwrites."
            if exists
            else f"it cannot be written: {error.strerror}."
        )
        raise InputError(Fault(cause, "Name another file with --out.", file=str(error.filename or folder))) from None
