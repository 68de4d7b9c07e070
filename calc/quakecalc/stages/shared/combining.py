"""The working of a modal combination."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.combination import correlation, correlation_matrix
from quakecalc.stages.shared.labels import FEW, mode_column
from quakecalc.working.blocks import Array, Label
from quakecalc.working.expr import NEGLIGIBLE, Expr, series, sqrt, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


def work_correlation(sheet: Sheet, omega: Expr, zeta: Expr, mass_ratio: Vector) -> Expr:
    """Of many pairs, the one worked is that which weighs most in the base shear."""
    count, matrix = omega.size("n"), correlation_matrix(omega, zeta)
    if count > 1:
        sheet.heading(say("Correlation of the modes"))
        weights = np.triu(matrix * np.outer(mass_ratio, mass_ratio) + 1e-30, 1)
        for m, n in combinations(range(count), 2) if count <= 3 else [divmod(int(weights.argmax()), count)]:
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
    with sheet.aside():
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
        """The inner sum of CQC. Its largest term is worked, and a table has those that count."""
        inner, letter = total(self.rho * modal.as_other_mode(), "m"), modal.symbol[0]
        over_storeys = "j" in modal.axes
        places: list[tuple[int, ...]] = [(j,) for j in list(shown or ())[:1]] if over_storeys else [()]
        elements = [(int(np.abs(modal.value[(slice(None), *at)]).argmax()), *at) for at in places]
        text = say("For CQC: the sum of all modes' values, each times its correlation with mode {n}.")
        symbol = f"W_{letter},{{j}},{{n}}" if over_storeys else f"W_{letter},{{n}}"
        weighted = self.sheet.step(f"{id}.weighted", text, symbol, inner, unit, "4.3.3.3.2(3)", shown=elements)
        for at in places:
            own, other = (operand.at(j=at[0]) if at else operand for operand in (modal, weighted))
            terms = np.abs(own.value * other.value)
            self.sheet.table(
                f"{id}.terms",
                say("The same for the other modes that count"),
                mode_column(len(terms)),
                column(own, unit),
                column(other, unit),
                rows=sorted(np.argsort(-terms, kind="stable")[: min(np.count_nonzero(terms), 12)]),
                few=np.flatnonzero(terms >= NEGLIGIBLE * terms.max())[:12],
            )
        return weighted
