"""The sparse factorisations against LAPACK's dense solutions."""

import numpy as np
import pytest
from scipy import linalg, sparse

from quakecalc.errors import InputError
from quakecalc.structure.system.solving import factors
from quakecalc.structure.system.solving.condensation import SingularStiffness, factorised_solver
from quakecalc.structure.system.solving.fronts import LONGEST_STRETCH, plan_elimination
from quakecalc.structure.system.solving.multifrontal import count_negative_pivots, factorise_fronts


def springs(size, pairs, seed=0, to_ground=0.01):
    """Springs of random stiffness between pairs of DOFs, which are then numbered at random."""
    random = np.random.default_rng(seed)
    first, second = random.permutation(size)[np.asarray(pairs, int).reshape(-1, 2)].T
    couplings = sparse.csr_array((random.uniform(0.1, 10, len(first)), (first, second)), shape=(size, size))
    couplings = couplings + couplings.T
    return (sparse.diags_array(couplings.sum(axis=1) + to_ground) - couplings).tocsr()


def lattice(*counts):
    dofs = np.arange(np.prod(counts)).reshape(counts)
    pairs = [np.stack([np.delete(dofs, -1, axis), np.delete(dofs, 0, axis)], -1) for axis in range(len(counts))]
    return np.vstack([pair.reshape(-1, 2) for pair in pairs])


MATRICES = {
    "one DOF": springs(1, []),
    "no couplings": springs(30, []),
    "a string": springs(600, lattice(600)),
    "a sheet": springs(500, lattice(25, 20)),
    "a block": springs(512, lattice(8, 8, 8)),
    "two parts": springs(400, np.vstack([lattice(10, 20), 200 + lattice(5, 5, 8)])),
    "a rigid floor": springs(501, [*lattice(25, 20), *[(dof, 500) for dof in range(500)]]),
}


@pytest.mark.parametrize("name", MATRICES)
def test_fronts_give_the_dense_solution_and_determinant(name):
    matrix = MATRICES[name]
    forces = np.random.default_rng(1).normal(size=(matrix.shape[0], 3))
    cholesky = factorise_fronts(matrix, plan_elimination(matrix))
    expected = np.linalg.solve(matrix.toarray(), forces)
    np.testing.assert_allclose(cholesky.solve(forces), expected, atol=1e-9)
    np.testing.assert_allclose(cholesky.solve(forces[:, 0]), expected[:, 0], atol=1e-9)
    assert np.log(cholesky.pivots).sum() == pytest.approx(np.linalg.slogdet(matrix.toarray())[1])


@pytest.mark.parametrize("name", ["a sheet", "a block", "a rigid floor"])
def test_negative_pivots_count_the_eigenvalues_below_a_shift(name):
    matrix = MATRICES[name]
    values = linalg.eigvalsh(matrix.toarray())
    plan = plan_elimination(matrix)
    for count in (1, 7, 150):
        shifted = (matrix - values[count - 1 : count + 1].mean() * sparse.eye_array(len(values))).tocsr()
        assert count_negative_pivots(shifted, plan) == count
        with pytest.raises(linalg.LinAlgError):
            factorise_fronts(shifted, plan)
    assert count_negative_pivots(matrix, plan) == 0


def test_a_long_string_is_not_one_dense_matrix():
    plan = plan_elimination(springs(5000, lattice(5000)))
    assert sorted(plan.order) == list(range(5000)) and plan.peak_numbers < 5000 * 2 * LONGEST_STRETCH


@pytest.fixture
def by_fronts(monkeypatch):
    monkeypatch.setattr(factors, "SMALL_BAND", 0)
    monkeypatch.setattr(factors, "BAND_PER_TERM", 0)


@pytest.mark.usefixtures("by_fronts")
def test_a_loose_part_is_found_with_its_motion():
    matrix = sparse.block_diag([MATRICES["a sheet"], springs(100, lattice(10, 10), to_ground=0)], format="csr")
    with pytest.raises(SingularStiffness) as caught:
        factorised_solver(matrix, np.ones(600, bool))
    motion = caught.value.motion / caught.value.motion[-1]
    assert motion == pytest.approx(np.repeat([0, 1], [500, 100]), abs=1e-6)


@pytest.mark.usefixtures("by_fronts")
def test_factors_that_would_not_fit_are_refused(monkeypatch):
    monkeypatch.setenv("QUAKECALC_MEMORY", "0.1 MB")
    with pytest.raises(InputError, match="solution of 512 equations would need about"):
        factorised_solver(MATRICES["a block"], np.ones(512, bool))
