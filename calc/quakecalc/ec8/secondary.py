"""Secondary seismic members, EN 1998-1 4.2.2."""

from quakecalc.working.expr import Expr

SECONDARY_LIMIT = 15.0  # % of the primary members' lateral stiffness that all secondary members may add, 4.2.2(4)


def added_stiffness(primary_work: Expr, full_work: Expr) -> Expr:
    """Return the lateral stiffness of the secondary members, in % of that of the primary members. 4.2.2(4).

    The standard does not say how to measure it. Under the same forces, the work is inversely proportional to the
    stiffness.

    Args:
        primary_work: Σ F u of the lateral forces on the primary members alone, in kNm.
        full_work: That on all members together.
    """
    return 100 * (primary_work / full_work - 1)
