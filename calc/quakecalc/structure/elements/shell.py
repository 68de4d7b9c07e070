"""A flat four-node shell, for many elements at once.

The membrane is bilinear with Wilson's incompatible modes, in Taylor's form, which passes the patch test. Its drilling
rotation is tied to the in-plane spin by Hughes and Brezzi's penalty. The plate is Bathe and Dvorkin's MITC4.
A triangle is the same element with its third corner repeated.

Units are kN and m. A node's DOFs are u, v, w, θx, θy, θz in right-handed local axes, with rotations by the right-hand
rule. A fibre at height z therefore moves by z θy along x and by −z θx along y.
"""

import numpy as np

from quakecalc.arrays import Matrix, Vector

SHEAR_CORRECTION = 5 / 6
# The penalty, as a share of the in-plane shear rigidity. Where walls meet, one's spin and the other's plate rotation
# differ by half the shear strain: at four elements a side the whole rigidity stiffens a box in torsion by 2 %, a tenth
# of it by 0.4 %.
DRILLING = 0.1
# A triangle would lock in shear. Lyly, Stenberg and Vihinen's remedy multiplies its shear rigidity by t² / (t² + α h²),
# h being its longest side. With this α, square plates of triangles deflect within 2 % as plates of quadrilaterals do.
TRIANGLE_SHEAR_RELIEF = 0.1
_BATCH = 256  # elements worked on together: few enough to stay in the cache

_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])  # ξ, η
_POINTS = _CORNERS / np.sqrt(3)  # Gauss's 2 × 2 rule: every weight is 1
_LINEAR = 1 + _POINTS[:, :, None] * _CORNERS.T  # [point, ξ or η, node]
_SHAPES = _LINEAR.prod(axis=1) / 4  # [point, node]
_SLOPES = _CORNERS.T * _LINEAR[:, ::-1] / 4  # [point, along ξ or η, node]
_IN_PLANE = (6 * np.arange(4)[:, None] + (0, 1, 5)).ravel()
_OUT_OF_PLANE = (6 * np.arange(4)[:, None] + (2, 3, 4)).ravel()


def shell_rigidities(E: float, G: float, poisson: float, thickness: float) -> tuple[Matrix, Matrix, Matrix]:
    """Return the membrane, plate and transverse shear rigidities of a solid sheet. G need not be E / 2(1 + ν)."""
    direct = E / (1 - poisson**2)
    moduli = np.array([[direct, poisson * direct, 0.0], [poisson * direct, direct, 0.0], [0.0, 0.0, G]])
    return moduli * thickness, moduli * thickness**3 / 12, SHEAR_CORRECTION * G * thickness * np.eye(2)


def shell_stiffness(corners: Matrix, membrane: Matrix, plate: Matrix, shear: Matrix) -> Matrix:
    """Return the stiffness [element, 24, 24] of convex quadrilaterals with anticlockwise `corners` [element, 4, 2].

    `membrane` [3, 3] gives forces per length from εxx, εyy, γxy; `plate` [3, 3] moments per length from κxx, κyy,
    2κxy; `shear` [2, 2] forces per length from γxz, γyz. Each is positive definite, or all zero: a zero `membrane`
    leaves the rows of u, v and θz zero, a zero `plate` and `shear` those of w, θx and θy.
    """
    corners = _centred(corners)
    stiffness = np.zeros((len(corners), 24, 24))
    for first in range(0, len(corners), _BATCH):
        batch = corners[first : first + _BATCH]
        k = stiffness[first : first + _BATCH]
        if membrane.any():
            k[:, _IN_PLANE[:, None], _IN_PLANE] = _membrane(batch, membrane)
        if plate.any() or shear.any():
            k[:, _OUT_OF_PLANE[:, None], _OUT_OF_PLANE] = _plate(batch, plate, shear)
    return stiffness


def nodal_tributary_areas(corners: Matrix) -> Matrix:
    """Return the tributary area [element, 4] of each node in m², from the `corners` [element, 4, 2] in m."""
    return _inverted(_SLOPES @ _centred(corners)[:, None])[1] @ _SHAPES


def _centred(corners: Matrix) -> Matrix:
    """The corners about their own middle, so that site coordinates cost no digits. A folded element is refused."""
    after = np.roll(corners, -1, axis=1) - corners
    before = np.roll(after, 1, axis=1)
    turns = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    area = turns.sum(axis=1) / 4
    sound = (area > 0) & (turns.min(axis=1) >= -1e-6 * area)  # round-off may tip a straight corner either way
    if not sound.all():
        raise ValueError(f"The shell element {corners[sound.argmin()].tolist()} is not convex and anticlockwise.")
    return corners - corners.mean(axis=1, keepdims=True)


def _inverted(jacobians: Matrix) -> tuple[Matrix, Matrix]:
    """The inverses and determinants of [..., 2, 2], several times faster than LAPACK finds them one by one."""
    a, b, c, d = (jacobians[..., i, j] for i in (0, 1) for j in (0, 1))
    determinants = a * d - b * c
    return (np.stack([d, -b, -c, a], axis=-1) / determinants[..., None]).reshape(jacobians.shape), determinants


def _integral(strains: Matrix, rigidity: Matrix, areas: Matrix) -> Matrix:
    """∫ Bᵀ D B dA, from B as [element, point, strain, DOF] and the area that each point stands for."""
    flat = (len(strains), -1, strains.shape[-1])
    return strains.reshape(flat).mT @ (rigidity @ strains * areas[..., None, None]).reshape(flat)


def _membrane(corners: Matrix, rigidity: Matrix) -> Matrix:
    """[element, 12, 12] over u, v, θz of each node."""
    inverses, areas = _inverted(_SLOPES @ corners[:, None])
    # The modes 1 − ξ² and 1 − η² take the centre's Jacobian, so that a constant stress does no work on them.
    central, area = _inverted(_SLOPES.mean(axis=0) @ corners[:, None])
    modes = central * (-2 * _POINTS[:, None]) * (area / areas)[..., None, None]
    # The spin includes those modes. It is then exact in pure bending, which the penalty would otherwise resist.
    nodal = np.zeros((len(corners), 4, 4, 4, 3))
    inner = _strains_and_spin(modes)
    nodal[..., :2] = _strains_and_spin(inverses @ _SLOPES)
    nodal[:, :, 3, :, 2] = -_SHAPES
    strains = np.concatenate([nodal.reshape(-1, 4, 4, 12), inner.reshape(-1, 4, 4, 4)], axis=-1)
    with_penalty = np.pad(rigidity, (0, 1)).astype(float)
    with_penalty[3, 3] = DRILLING * rigidity[2, 2]
    k = _integral(strains, with_penalty, areas)
    return k[:, :12, :12] - k[:, :12, 12:] @ np.linalg.solve(k[:, 12:, 12:], k[:, 12:, :12])


def _strains_and_spin(gradients: Matrix) -> Matrix:
    """[element, point, (εxx, εyy, γxy, spin), shape, u or v] from [element, point, along x or y, shape]."""
    dx = gradients[:, :, 0]
    dy = gradients[:, :, 1]
    zero = np.zeros_like(dx)
    return np.stack([np.stack(row, axis=2) for row in ((dx, zero, dy, -dy / 2), (zero, dy, dx, dx / 2))], axis=-1)


def _plate(corners: Matrix, rigidity: Matrix, shear: Matrix) -> Matrix:
    """[element, 12, 12] over w, θx, θy of each node."""
    inverses, areas = _inverted(_SLOPES @ corners[:, None])
    fibre = _strains_and_spin(inverses @ _SLOPES)[:, :, :3]
    curvatures = np.stack([np.zeros_like(fibre[..., 0]), -fibre[..., 1], fibre[..., 0]], axis=-1)
    bending = _integral(curvatures.reshape(-1, 4, 3, 12), rigidity, areas)
    in_shear = _integral(inverses @ _tied_shear(corners), shear, areas)
    is_triangle = (corners[:, 2] == corners[:, 3]).all(axis=1)
    if is_triangle.any():
        in_shear[is_triangle] *= _shear_relief(corners[is_triangle], rigidity, shear)[:, None, None]
    return bending + in_shear


def _shear_relief(corners: Matrix, rigidity: Matrix, shear: Matrix) -> Vector:
    """The factor [element] on a triangle's shear rigidity. The thickness is the one that the rigidities imply."""
    thickness_squared = 12 * SHEAR_CORRECTION * rigidity[2, 2] / shear[0, 0]
    sides = np.roll(corners, -1, axis=1) - corners
    longest_squared = (sides**2).sum(axis=2).max(axis=1)
    return thickness_squared / (thickness_squared + TRIANGLE_SHEAR_RELIEF * longest_squared)


def _tied_shear(corners: Matrix) -> Matrix:
    """[element, point, along ξ or η, 12]: shear strains taken at the middles of the edges, where bending gives none."""
    strains = np.zeros((len(corners), 4, 2, 4, 3))
    for along, start, end in ((0, 0, 1), (0, 3, 2), (1, 0, 3), (1, 1, 2)):
        dx, dy = (corners[:, end] - corners[:, start]).T
        weights = _LINEAR[:, 1 - along, start, None] / 2
        for node, sign in ((start, -1.0), (end, 1.0)):
            at_middle = np.stack([np.full_like(dx, sign / 2), -dy / 4, dx / 4], axis=-1)
            strains[:, :, along, node] = weights * at_middle[:, None]
    return strains.reshape(-1, 4, 2, 12)
