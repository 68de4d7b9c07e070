"""Importing this loads what a build's workers need. A job that finds something missing will say what is wrong."""

import gc
import os
from contextlib import suppress
from importlib import import_module

from quakecalc.workflow.workers import NO_PDF

gc.disable()
for name in (
    "workflow.tasks",
    "stages.checks",
    "stages.model",
    "report.composition",
    "report.figures.drawing",
    "report.workbook.writing",
    "audit.changes",
):
    with suppress(Exception):
        import_module(f"quakecalc.{name}")
with suppress(Exception):
    if not os.environ.get(NO_PDF):
        import_module("quakecalc.report.pdf.writing").load_weasyprint()
gc.freeze()
gc.enable()
