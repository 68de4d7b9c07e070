"""Stage `rsa`: modal response spectrum analysis."""

from quakecalc.stages.rsa.analysis import Modal, run

__all__ = ["Modal", "run"]
