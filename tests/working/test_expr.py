"""Expressions over modes and storeys against NumPy, and against their own written-out elements."""

import math

import numpy as np
import pytest

from quakecalc.working import expr as x
from quakecalc.working.typeset import FormulaSetter

RNG = np.random.default_rng(0)
A, B, P, R = (RNG.uniform(0.5, 2, shape) for shape in (3, 4, (3, 4), (3, 3)))
a, b = x.var("a_{n}", A, "step", "n"), x.var("b_{j}", B, "input:storeys/{j}/mass", "j")
p, r = x.var("p_{j},{n}", P, "shapes", "nj"), x.var("r_{m},{n}", R, "rho", "mn")

FORMULAS = {
    "broadcast": (b * a - p / 2, np.outer(A, B) - P / 2),
    "numbers on the left": (np.float64(2) - 3 / (1 + 2 * a), 2 - 3 / (1 + 2 * A)),
    "brackets": (
        -((a - b) ** 2) / (a * b) - (a - (b - 1)),
        -((A[:, None] - B) ** 2) / np.outer(A, B) - A[:, None] + B - 1,
    ),
    "functions": (
        x.sqrt(a) + x.exp(-a) * x.ln(a) + abs(x.sin(x.PI * a)),
        A**0.5 + np.exp(-A) * np.log(A) + abs(np.sin(np.pi * A)),
    ),
    "limits": (x.larger(1, x.smaller(a, b)), np.minimum.outer(A, B).clip(min=1)),
    "sum over storeys": (x.total(b * p**2, "j"), P**2 @ B),
    "sum over modes": (x.total(2 * a * p + 1, "n"), 2 * A @ P + 3),
    "sum over pairs": (x.total(p * x.total(r * p.as_other_mode(), "m"), "n"), np.diag(P.T @ R @ P)),
    "sums from the top": (x.total_above(x.total_above(p) * b), (P @ np.tri(4) * B) @ np.tri(4)),
    "stack": (x.stack([a.at(n=0), 2 * a.at(n=1), x.num(5)], "n") * b, np.outer([A[0], 2 * A[1], 5], B)),
    "branch": (x.branch(p, [1, 1.5], [a, 7, b / p]), np.select([P <= 1, P <= 1.5], [A[:, None], 7], B / P)),
}
CALCULATOR = {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "sin": math.sin, "π": math.pi}


@pytest.mark.parametrize("name", FORMULAS)
def test_the_array_its_elements_and_their_printed_lines_agree(name):
    formula, expected = FORMULAS[name]
    np.testing.assert_allclose(formula.value, expected, rtol=1e-13)
    for index in np.ndindex(expected.shape):
        element = x.written_out(formula.at(**dict(zip(formula.axes, index, strict=True))))
        assert element.value == pytest.approx(expected[index], rel=1e-13)
        line = FormulaSetter(html=False, extra=8).line(element).replace("^", "**").replace(";", ",")
        assert eval(line, dict(CALCULATOR)) == pytest.approx(expected[index], rel=1e-8)


def test_an_element_knows_its_symbol_and_its_source():
    assert (p.at(j=3).at(n=1).symbol, p.at(j=3).at(n=1).index) == ("p_4,2", (1, 3))
    assert b.at(j=2).ref == "input:storeys/2/mass"


def test_a_value_on_a_limit_takes_the_lower_branch():
    formula = x.branch(x.var("T", 2.0), [2], [10, 1 / x.num(0)])
    assert formula.value == x.written_out(formula).value == 10


def test_a_long_sum_leaves_out_its_zero_terms():
    terms = x.var("t_{n}", [0, 3, 0, 0, 0, 0, 4], axes="n")
    assert [leaf.symbol for leaf in x.operands(x.written_out(x.total(terms, "n")))] == ["t_2", "t_7"]


def test_changed_operands_give_a_new_value_and_leave_the_numbers():
    formula = 1.5 * x.var("v", 2.4)
    assert (formula.value, x.with_operands(formula, round).value) == (pytest.approx(3.6), 3.0)
