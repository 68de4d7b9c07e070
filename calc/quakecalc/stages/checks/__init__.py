"""Stage `checks`: the safety verifications of section 4.4."""

from quakecalc.stages.checks.verifications import run

__all__ = ["run"]
