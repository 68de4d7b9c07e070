"""Loads a project or a study from a report's attachments. No file name in them is ever looked up on the disk."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault, InputError
from quakecalc.project.files import EmbeddedFiles, file_of
from quakecalc.project.loading import load_bytes, variants
from quakecalc.project.schema.quantities import File
from quakecalc.project.study import load_study_bytes
from quakecalc.report.report_data import EXTRACT, ReportData, project_report_data, sha256, study_report_data


def embedded_report_data(issued: Issued, supplied_records: Mapping[str, bytes]) -> ReportData:
    """Return the inputs of the report, validated. `supplied_records` holds withheld records, by their hashes."""
    manifest = issued.manifest
    files = _input_files(issued, supplied_records)
    data = issued.files.get("project.yaml", b"")
    name = Path(manifest["project"]["name"]).name
    if manifest["kind"] == "study":
        report_data = study_report_data(load_study_bytes(data, name, EmbeddedFiles(files)), manifest["language"])
    else:
        source = load_bytes(data, name, EmbeddedFiles(files), manifest["overrides"])
        if manifest["overrides"] not in variants(source):
            raise InputError(Fault("the manifest names a variant that is not one of the project's sweep", file=name))
        report_data = project_report_data(source, manifest["language"])

    # The fingerprint rests on the hash that each file has with LF line ends. For an absent file the manifest gives it.
    lf_hashes = {}
    for entry in manifest["inputs"]:
        if "lf_sha256" in entry and files[entry["name"]].data is None:
            lf_hashes[entry["sha256"]] = entry["lf_sha256"]
    report_data = replace(report_data, absent_lf_hashes=lf_hashes)
    if manifest.get("restyled"):
        return report_data.with_stock_styles()
    return report_data


def _input_files(issued: Issued, supplied_records: Mapping[str, bytes]) -> dict[str, File]:
    """Return the files that the project names, by those names."""
    files = {}
    for entry in issued.manifest["inputs"]:
        name = entry["name"]
        attachment = entry["attachment"]
        data = issued.files.get(attachment) if attachment else supplied_records.get(entry["sha256"])
        if data is None or attachment == EXTRACT:  # the hash of the whole file cannot be calculated here
            files[name] = File.model_construct(name=name, sha256=entry["sha256"], data=data)
        else:
            files[name] = file_of(name, data)
    return files


def withheld_records(issued: Issued, offered: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the records that the report lacks, by their hashes.

    `offered` holds the user's files, by name. Each must be a withheld record, though its line ends may differ.
    """
    withheld_hashes = {entry["sha256"] for entry in issued.manifest["inputs"] if entry["attachment"] is None}
    records: dict[str, bytes] = {}
    for name, data in offered.items():
        with_lf = data.replace(b"\r\n", b"\n")
        with_crlf = with_lf.replace(b"\n", b"\r\n")
        forms = {sha256(form): form for form in (data, with_lf, with_crlf)}
        matching_hashes = withheld_hashes & forms.keys()
        if not matching_hashes:
            cause = "the file's SHA-256 is not that of any record withheld from this report"
            raise InputError(Fault(cause, "Supply the same file that the provenance appendix lists.", file=name))
        for digest in matching_hashes:
            records[digest] = forms[digest]
    return records
