"""Seismic analysis to Eurocode 8 with its working shown. The names in `__all__` are the whole public surface."""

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
_HOMES = {"analyse": "stages.graph.results", "read_record": "records.reading", "response_spectrum": "dynamics.spectra"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'quakecalc' has no attribute {name!r}")
    return getattr(import_module(f"quakecalc.{_HOMES[name]}"), name)
