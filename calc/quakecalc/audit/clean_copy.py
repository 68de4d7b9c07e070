"""`verify --out`: writes the report as this installation makes it, and overwrites no file of the user's."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quakecalc.audit.issued import SUMMARY
from quakecalc.audit.rebuild import Rebuild
from quakecalc.errors import Fault, InputError
from quakecalc.report.composition import compose
from quakecalc.report.language import language
from quakecalc.report.pdf.writing import NoPango
from quakecalc.report.report_data import ReportData, as_json, sha256
from quakecalc.working.message import say

HASHES_FILE = "verify.json"  # the hashes of the files that `verify` wrote
_HASHES_KEY = "written by verify"
_OUTPUT_NAMES = ("report.pdf", "report.html", "check.xlsx", *SUMMARY, "tables", "figures", "differences", HASHES_FILE)
_HINT = "Name a new or an empty folder with --out."


def clean_files(rebuild: Rebuild) -> dict[str, bytes]:
    """Return the files of the recalculated report with the stock styles, by their paths in an output folder."""
    report_data = replace(rebuild.report_data.with_stock_styles(), graph=rebuild.graph)
    if not rebuild.complete:
        report_data = _with_notice_of_withheld_record(report_data)
    report = compose(report_data, rebuild.outputs, rebuild.previous).with_spreadsheets(rebuild.sheets)
    files = report.files(rebuild.figures) | dict(rebuild.sheets)
    with suppress(NoPango):  # the comparison has said so already
        if report == rebuild.report:
            files["report.pdf"] = rebuild.pdf
        else:
            files["report.pdf"] = rebuild.lay_out(report)
    return files


def _with_notice_of_withheld_record(report_data: ReportData) -> ReportData:
    notice = say("This copy leaves out every result and check that depends on a withheld record.")
    notes = report_data.options.notes
    summary = f"{language(report_data.language).text(notice)}\n{notes.get('summary', '')}"
    options = report_data.options.model_copy(update={"notes": notes | {"summary": summary}})
    return replace(report_data, options=options)


def replaceable(folder: Path, verified_pdf: Path) -> list[Path]:
    """Return the files that an earlier `verify` left where this one writes. Refuse any other file that is there."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(Fault("this is not a folder", _HINT, file=str(folder)))
    hashes = _read_hashes(folder)
    in_the_way = list(_files_in_the_way(folder))
    for path in in_the_way:
        is_plain_file = path.is_file() and not path.is_symlink()
        if is_plain_file and path.samefile(verified_pdf):
            raise InputError(Fault("--out would overwrite the report that is being verified", _HINT, file=str(path)))
        if not is_plain_file or not _was_written_by_verify(folder, path, hashes):
            raise InputError(Fault("--out would overwrite a file that `verify` did not write", _HINT, file=str(path)))
    return in_the_way


def _read_hashes(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / HASHES_FILE).read_bytes())[_HASHES_KEY])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _files_in_the_way(folder: Path) -> Iterator[Path]:
    for name in _OUTPUT_NAMES:
        path = folder / name
        if path.is_dir() and not path.suffix and not path.is_symlink():
            yield from path.iterdir()
        elif os.path.lexists(path):
            yield path


def _was_written_by_verify(folder: Path, path: Path, hashes: Mapping[str, str]) -> bool:
    name = path.relative_to(folder).as_posix()
    if name == HASHES_FILE:
        return bool(hashes)
    return hashes.get(name) == sha256(path.read_bytes())


def write(folder: Path, files: Mapping[str, bytes], verified_pdf: Path) -> None:
    """Write the files into the folder, in place of those of an earlier `verify`."""
    hashes = {name: sha256(data) for name, data in files.items()}
    all_files = {HASHES_FILE: as_json({_HASHES_KEY: hashes}, indent=1), **files}
    try:
        for path in replaceable(folder, verified_pdf):
            path.unlink()
        for name, data in all_files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                stream.write(data)
    except OSError as error:
        cause = f"the file cannot be written: {error.strerror}"
        hint = "Close the file if it is open, or name another folder."
        raise InputError(Fault(cause, hint, file=str(error.filename or folder))) from None
