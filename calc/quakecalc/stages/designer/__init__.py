"""Stage `designer`: our results beside those of the designer's model, and the account of that model's import.

In: the project's blocks `designer` and `imported`, and the results of the stages `stiffness`, `eigen`, `spectrum` and
`rsa`. Out: a chapter of the report, the verdicts `designer.results` and `designer.spectrum`, the keys `designer` and
`imported` of results.json, and warnings that keep other checks from passing where the import was incomplete.
"""

from quakecalc.stages.designer.stage import run

__all__ = ["run"]
