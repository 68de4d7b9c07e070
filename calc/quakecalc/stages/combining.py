"""The working of a modal combination."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from quakecalc.dynamics.combination import correlation, correlation_matrix
from quakecalc.stages.model import FEW
from quakecalc.working.blocks import Array, Label
from quakecalc.working.expr import Expr, series, sqrt, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def work_correlation(sheet: Sheet, omega: Expr, zeta: Expr) -> Expr:
    count, matrix = omega.size("n"), correlation_matrix(omega, zeta)
    if count > 1:
        sheet.heading(say("Correlation of the modes"))
        pairs = list(combinations(range(count), 2))
        ratios = omega.value[:-1] / omega.value[1:]
        closest = int(np.where(ratios < 1, ratios, 0)[:8].argmax())
        for m, n in pairs if count <= 3 else [(closest, closest + 1)]:
            id, names = f"rsa.rho.{m + 1}.{n + 1}", {"first": m + 1, "second": n + 1}
            beta = sheet.step(
                f"{id}.ratio",
                say("Frequency ratio of modes {first} and {second}.", **names),
                "β",
                omega.at(n=m) / omega.at(n=n),
            )
            formula = correlation(beta, zeta.at(n=m), zeta.at(n=n))
            if np.isfinite(formula.value):
                text = say("Correlation of modes {first} and {second}.", **names)
                sheet.step(id, text, f"ρ_{m + 1},{n + 1}", formula, "", "4.3.3.3.2(3)", agrees=matrix[m, n])
    numbers = [str(n + 1) for n in range(count)]
    text = say("The correlation matrix of the complete quadratic combination, CQC.")
    sheet.add(Array("correlation", text, "ρ", matrix, numbers, numbers, "", (omega.ref, zeta.ref)))
    return var("ρ_{m},{n}", matrix, "correlation", "mn")


@dataclass(frozen=True)
class Combiner:
    sheet: Sheet
    rho: Expr

    def step(
        self,
        id: str,
        what: Message,
        symbol: str,
        modal: Expr,
        unit: str,
        rule: str,
        solved: object,
        shown: Sequence[int] | None,
    ) -> Expr:
        """Combine `modal`, which runs over modes and perhaps storeys. `solved` is the operator's value for the same."""
        count = modal.size("n")
        described: dict[str, tuple[Message, Label]] = {
            "abs": (say("{what}, by ABS: the sum of the modal magnitudes, an upper bound.", what=what), ""),
            "srss": (say("{what}, by SRSS: the root of the sum of squares.", what=what), say("4.3.3.3.2, eq. 4.16")),
            "cqc": (say("{what}, by CQC: every pair of modes weighted by its correlation.", what=what), "4.3.3.3.2(3)"),
        }
        text, clause = described[rule]
        if rule == "abs":
            formula = total(abs(modal), "n")
        elif rule == "srss" or count == 1:
            formula = sqrt(total(modal**2, "n"))
        elif count <= FEW:
            pairs = (self.rho.at(m=m, n=n) * modal.at(n=m) * modal.at(n=n) for m, n in combinations(range(count), 2))
            formula = sqrt(total(modal**2, "n") + 2 * series(pairs))
        else:
            formula = sqrt(abs(total(modal * self._weighted(id, modal, unit, shown), "n")))
        return self.sheet.step(id, text, symbol, formula, unit, clause, shown=shown, agrees=solved)

    def _weighted(self, id: str, modal: Expr, unit: str, shown: Sequence[int] | None) -> Expr:
        """The inner sum of CQC. Its largest term is worked, once."""
        inner = total(self.rho * modal.as_other_mode(), "m")
        if "j" in modal.axes:
            symbol, elements = (
                "W_{j},{n}",
                [(int(np.abs(modal.value[:, j]).argmax()), j) for j in list(shown or ())[:1]],
            )
        else:
            symbol, elements = "W_{n}", [(int(np.abs(modal.value).argmax()),)]  # type: ignore[list-item]
        text = say(
            "For CQC: all modes' values, each times its correlation with mode {n}. The other modes follow likewise."
        )
        return self.sheet.step(f"{id}.weighted", text, symbol, inner, unit, "4.3.3.3.2(3)", shown=elements)
