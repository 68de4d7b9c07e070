"""The steps of the stage `designer`, and the check that the designer's values fit the model."""

from collections.abc import Sequence
from typing import Any

from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.designer import Designer, Imported
from quakecalc.stages.action import Spectrum
from quakecalc.stages.designer.account import write_account, write_review
from quakecalc.stages.designer.compared_values import compared_values
from quakecalc.stages.designer.comparison import write_comparison
from quakecalc.stages.designer.spectra import write_spectrum_comparison
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.rsa import RsaResult
from quakecalc.working.sheet import Sheet


def run(
    designer: Designer | None,
    imported: Imported | None,
    model: StructuralModel,
    modes: ModalProperties,
    spectrum: Spectrum | None,
    rsa: RsaResult | None,
    rule: str,
) -> Output[None]:
    """Compare the designer's results with ours, and print the account of the import.

    Args:
        designer: The designer's results in s, t, kN and m, if the project gives any.
        imported: The account, if the project was imported.
        model: Our model, with its storey masses in t and heights in m.
        modes: Our periods and effective masses.
        spectrum: The project's spectra, if it has a seismic action.
        rsa: Our modal response spectrum analysis, if the project has one.
        rule: How that analysis combines the modes, such as "cqc".

    Returns:
        The results and the report's blocks. No later stage needs a value from this one.

    Raises:
        InputError: If the designer's values do not fit the model's storeys or directions.
    """
    sheet = Sheet("designer")
    results: dict[str, Any] = {}
    has_eurocode_action = bool(spectrum and spectrum.shape)

    if designer:
        _check_against_model(designer, model)
        values = compared_values(designer, model, modes, rsa, rule)
        results["designer"] = {
            "tolerance": designer.tolerance,
            "values": write_comparison(sheet, designer, values),
        }
        if spectrum and has_eurocode_action and designer.spectra:
            results["designer"]["spectra"] = write_spectrum_comparison(sheet, designer, modes, spectrum)

    if imported:
        findings = write_review(sheet, imported, has_eurocode_action)
        results["imported"] = write_account(sheet, imported)
        results["imported"]["review"] = findings
    return Output(None, results, sheet.blocks)


def _check_against_model(designer: Designer, model: StructuralModel) -> None:
    """Refuse a direction that the model does not have, a list of the wrong length, and periods out of order."""
    faults = []
    per_storey_lists: dict[tuple[str, ...], Sequence[float]] = {
        ("masses",): designer.masses,
        ("diaphragm_masses",): designer.diaphragm_masses,
    }
    for key in ("base_shear", "drifts", "drift_ratios", "spectra"):
        for direction, given in getattr(designer, key).items():
            if direction not in model.directions:
                faults.append(Fault("a plane model has no direction y.", "Remove it.", ("designer", key, direction)))
            elif key in ("drifts", "drift_ratios"):
                per_storey_lists[key, direction] = given

    for path, values in per_storey_lists.items():
        if values and len(values) != model.storey_count:
            cause = f"the list has {len(values)} entries for {model.storey_count} storeys."
            faults.append(Fault(cause, "Give one per storey, from the bottom up.", ("designer", *path)))

    if list(designer.periods) != sorted(designer.periods, reverse=True):
        faults.append(Fault("the periods do not fall.", "List them from the longest.", ("designer", "periods")))
    if faults:
        raise InputError(*faults)
