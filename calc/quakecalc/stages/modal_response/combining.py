"""The working of a modal combination: the modes' correlation, and a quantity combined by ABS, SRSS or CQC."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.dynamics.combination import correlation, correlation_matrix
from quakecalc.stages.tables.labels import FEW, mode_column
from quakecalc.working.blocks import Array, Label
from quakecalc.working.expr import NEGLIGIBLE, Expr, series, sqrt, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

_CQC_CLAUSE = "4.3.3.3.2(3)"
_MOST_TERMS = 12  # rows printed in the table of CQC's terms
_MOST_MODES_IN_FULL = 6  # beyond this, a table of modal values prints only the significant ones
_LEAST_SIGNIFICANT = 0.02  # of the largest modal value


def work_correlation(sheet: Sheet, omega: Expr, zeta: Expr, mass_ratios: Mapping[str, Vector]) -> Expr:
    """Write the correlation of the modes, and return the matrix ρ over two axes of modes.

    Args:
        sheet: Where the working goes.
        omega: Per mode used, the circular frequency in rad/s.
        zeta: Per mode used, the damping ratio.
        mass_ratios: By direction, each mode's share of the mass. They only decide which pairs of modes are worked.
    """
    count = omega.size("n")
    matrix = correlation_matrix(omega, zeta)
    if count > 1:
        sheet.heading(say("Modal correlation coefficients"))
        for first, second in _choose_pairs(sheet, matrix, mass_ratios):
            _work_pair(sheet, omega, zeta, first, second, matrix[first, second])
    numbers = [str(n + 1) for n in range(count)]
    text = say("Correlation coefficients for the complete quadratic combination (CQC).")
    # With a few modes, the printed combinations take their coefficients straight from the matrix.
    with sheet.aside(), sheet.only_in_full(when=count > FEW):
        sheet.add(Array("correlation", text, "ρ", matrix, numbers, numbers, "", (omega.ref, zeta.ref)))
    return var("ρ_{m},{n}", matrix, "correlation", "mn")


def significant_modes(values: Vector) -> Indices | None:
    """Return the rows to print of a table of modal `values`: the largest ones, or None for all of a few."""
    if len(values) <= _MOST_MODES_IN_FULL:
        return None
    magnitudes = np.abs(values)
    return np.flatnonzero(magnitudes >= _LEAST_SIGNIFICANT * magnitudes.max())


def _choose_pairs(sheet: Sheet, rho: Matrix, mass_ratios: Mapping[str, Vector]) -> list[tuple[int, int]]:
    """Return every pair of up to three modes. Of more, name and return the main pair of each direction."""
    count = len(rho)
    if count <= 3:
        return list(combinations(range(count), 2))

    pairs = set()
    for direction, mass_ratio in mass_ratios.items():
        first, second = _main_pair(rho, mass_ratio[:count])
        pairs.add((first, second))
        text = say(
            "In {direction}, modes {first} and {second} are worked as an example: this pair has the largest product "
            "of correlation coefficient and effective masses.",
            direction=direction,
            first=first + 1,
            second=second + 1,
        )
        sheet.paragraph(text)
    return sorted(pairs)


def _main_pair(rho: Matrix, mass_ratio: Vector) -> tuple[int, int]:
    """Return the pair of modes whose cross term weighs most in the base shear of one direction."""
    # The tiny term makes a pair win over the zeros below the diagonal, even where no pair has any weight.
    weights = np.triu(rho * np.outer(mass_ratio, mass_ratio) + 1e-30, 1)
    return divmod(int(weights.argmax()), len(rho))


def _work_pair(sheet: Sheet, omega: Expr, zeta: Expr, m: int, n: int, solved: float) -> None:
    """Write the correlation of modes m and n, counted from 0."""
    step_id = f"rsa.rho.{m + 1}.{n + 1}"
    text = say("Frequency ratio of modes {first} and {second}.", first=m + 1, second=n + 1)
    beta = sheet.step(f"{step_id}.ratio", text, f"β_{m + 1},{n + 1}", omega.at(n=m) / omega.at(n=n))
    formula = correlation(beta, zeta.at(n=m), zeta.at(n=n))
    if np.isfinite(formula.value):  # it is 0/0 for undamped modes of equal period
        text = say("Correlation coefficient of modes {first} and {second}.", first=m + 1, second=n + 1)
        sheet.step(step_id, text, f"ρ_{m + 1},{n + 1}", formula, "", _CQC_CLAUSE, agrees=solved)


@dataclass(frozen=True)
class CombinationWriter:
    """Writes modal combinations on a sheet."""

    sheet: Sheet
    rho: Expr  # the correlation matrix, from `work_correlation`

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
        """Write one quantity's combination as a step, and return it.

        Args:
            id: The step's id.
            what: The quantity's name, which starts the step's sentence.
            symbol: The symbol of the result.
            modal: The signed modal values. They run over the modes, and perhaps over the storeys too.
            unit: Of the modal values and the result.
            rule: "abs", "srss" or "cqc".
            solved: The response operator's value for the same, which the step must reproduce.
            shown: The storeys whose steps are printed, from 0. None prints all.
        """
        count = modal.size("n")
        if rule == "abs":
            formula = total(abs(modal), "n")
        elif rule == "srss" or count == 1:
            formula = sqrt(total(modal**2, "n"))
        elif count <= FEW:
            pairs = combinations(range(count), 2)
            cross_terms = [self.rho.at(m=m, n=n) * modal.at(n=m) * modal.at(n=n) for m, n in pairs]
            formula = sqrt(total(modal**2, "n") + 2 * series(cross_terms))
        else:
            inner_sum = self._work_inner_sum(id, modal, unit, shown)
            formula = sqrt(abs(total(modal * inner_sum, "n")))
        text, clause = _describe(rule, what)
        return self.sheet.step(id, text, symbol, formula, unit, clause, shown=shown, agrees=solved)

    def _work_inner_sum(self, id: str, modal: Expr, unit: str, shown: Sequence[int] | None) -> Expr:
        """Write the inner sum of CQC. It is worked for the largest mode, and a table has the modes that count."""
        symbol = "W_" + modal.symbol.replace("_", ",")
        places: list[tuple[int, ...]] = [()]  # the first storey that is shown, or no index at all
        if "j" in modal.axes:
            places = [(storey,) for storey in list(shown or ())[:1]]
        elements = []
        for place in places:
            largest_mode = int(np.abs(_at(modal, place).value).argmax())
            elements.append((largest_mode, *place))

        formula = total(self.rho * modal.as_other_mode(), "m")
        text = say(
            "Inner sum of the CQC rule for mode {n}: each modal value times its correlation coefficient with mode {n}."
        )
        inner_sum = self.sheet.step(f"{id}.weighted", text, symbol, formula, unit, _CQC_CLAUSE, shown=elements)
        with self.sheet.only_in_full():
            for place in places:
                self._table_of_terms(id, _at(modal, place), _at(inner_sum, place), unit)
        return inner_sum

    def _table_of_terms(self, id: str, modal: Expr, inner_sum: Expr, unit: str) -> None:
        terms = np.abs(modal.value * inner_sum.value)
        largest_first = np.argsort(-terms, kind="stable")
        printed = min(np.count_nonzero(terms), _MOST_TERMS)
        self.sheet.table(
            f"{id}.terms",
            say("Modal values and inner sums of the CQC rule, for the significant modes"),
            mode_column(len(terms)),
            column(modal, unit),
            column(inner_sum, unit),
            rows=sorted(largest_first[:printed]),
            few=np.flatnonzero(terms >= NEGLIGIBLE * terms.max())[:_MOST_TERMS],
        )


def _at(operand: Expr, place: tuple[int, ...]) -> Expr:
    """Return the operand at the storey in `place`, or as it is if `place` is empty."""
    if place:
        return operand.at(j=place[0])
    return operand


def _describe(rule: str, what: Message) -> tuple[Message, Label]:
    """Return the sentence and the clause of a combination's step."""
    if rule == "abs":
        return say("{what}, by ABS: the sum of the absolute modal values, an upper bound.", what=what), ""
    if rule == "srss":
        return say("{what}, by SRSS: the square root of the sum of the squares.", what=what), say("4.3.3.3.2, eq. 4.16")
    return say("{what}, by the complete quadratic combination (CQC).", what=what), _CQC_CLAUSE
