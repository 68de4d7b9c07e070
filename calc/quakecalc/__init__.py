"""Seismic analysis to Eurocode 8, with its working shown.

In: a project file in YAML, or an accelerogram. Out: results in kN, m, t, s and rad; the command line also writes the
report. The four names in `__all__` are the whole public interface for Python.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quakecalc.errors import InputError

if TYPE_CHECKING:
    from quakecalc.dynamics.spectra import response_spectrum
    from quakecalc.records.reading import read_record
    from quakecalc.stages.graph.results import analyse

__version__ = "0.3.0"
__all__ = ["InputError", "analyse", "read_record", "response_spectrum"]

# Imported on first use, so that `quakecalc --help` does not wait for NumPy.
_MODULE_OF = {
    "analyse": "quakecalc.stages.graph.results",
    "read_record": "quakecalc.records.reading",
    "response_spectrum": "quakecalc.dynamics.spectra",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'quakecalc' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)
