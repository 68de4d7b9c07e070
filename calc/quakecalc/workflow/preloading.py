"""Importing this module loads the libraries that a build's workers need. On Linux the workers are then forked.

Errors are passed over here: the job that needs a missing library will say what is wrong.
"""

import gc
import os
from contextlib import suppress
from importlib import import_module

from quakecalc.workflow.workers import NO_PDF

_MODULES = (
    "quakecalc.workflow.tasks",
    "quakecalc.stages.checks",
    "quakecalc.stages.model",
    "quakecalc.report.composition",
    "quakecalc.report.figures.drawing",
    "quakecalc.report.workbook.writing",
    "quakecalc.audit.changes",
)

gc.disable()
for name in _MODULES:
    with suppress(Exception):
        import_module(name)
if not os.environ.get(NO_PDF):
    with suppress(Exception):
        import_module("quakecalc.report.pdf.writing").load_weasyprint()
gc.freeze()  # all that was loaded stays in use, so the workers' collectors need not look at it
gc.enable()
