"""The linear algebra of the event-to-event solver, against direct solutions."""

import numpy as np
import pytest
from pytest import approx

from quakecalc.plastic.lemke import positive_unknowns
from quakecalc.plastic.tableau import Tableau
from quakecalc.plastic.yielding import Yielding
from support.hinged import random_frame
from support.seismic import analysed


def test_the_tableau_solves_for_whichever_hinges_turn():
    """300 random exchanges, against numpy.linalg.solve. That is more than the tableau's first capacity."""
    rng = np.random.default_rng(0)
    root = rng.normal(size=(12, 20)) * rng.uniform(1, 1000, (12, 1))
    matrix = root @ root.T
    rate = rng.normal(size=12)
    tableau = Tableau(lambda hinges: matrix[hinges], rate, np.diag(matrix))
    for count, hinge in enumerate(rng.integers(12, size=300).tolist()):
        if count % 7 == 0:
            tableau.prepare(rng.permutation(12)[:5])
        tableau.exchange(hinge)
        turning = tableau.is_turning
        deformation = np.zeros(12)
        deformation[turning] = np.linalg.solve(matrix[np.ix_(turning, turning)], rate[turning])
        assert tableau.deformation_rate == approx(deformation, rel=1e-7, abs=1e-14)
        assert tableau.force_rate == approx(rate - matrix @ deformation, abs=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_lemkes_method_meets_the_complementarity_conditions(seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(8, 8))
    matrix = root @ root.T + (root - root.T)
    constant = rng.normal(size=8)
    positive = positive_unknowns(matrix, constant)
    z = np.zeros(8)
    z[positive] = np.linalg.solve(matrix[np.ix_(positive, positive)], -constant[positive])
    assert z.min() >= 0
    assert (constant + matrix @ z).min() > -1e-9


def test_lemkes_method_says_when_there_is_no_solution():
    assert positive_unknowns(np.array([[-1.0]]), np.array([-1.0])) is None


def test_settling_every_event_by_lemkes_method_gives_the_same_curve(tmp_path, monkeypatch):
    def curve():
        (push,) = analysed(tmp_path, random_frame(3, spatial=False)[0])["pushover"].values()
        return np.interp(np.geomspace(1e-3, 3, 50), push["curve"]["displacement"], push["curve"]["base_shear"])

    one_by_one = curve()
    monkeypatch.setattr(Yielding, "_settle_one_by_one", lambda self: not len(self._misfits()))
    assert curve() == approx(one_by_one, rel=1e-6)
