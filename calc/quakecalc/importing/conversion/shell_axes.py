"""The stiffness modifiers of a slab or wall whose local axes are turned. A project cannot turn them."""

import math
from dataclasses import replace

from quakecalc.importing.account import Account
from quakecalc.importing.model import ImportedPanel, ImportedShellSection


def shell_in_project_axes(panel: ImportedPanel, account: Account) -> ImportedShellSection:
    """Return a panel's shell section, with its modifiers for the directions 1 and 2 that a project uses.

    At a right angle the two directions change places, which is exact. At other angles they are averaged.
    """
    assert panel.shell
    old = panel.shell.modifiers
    is_isotropic = old.f11 == old.f22 and old.m11 == old.m22
    exchange = round(math.sin(panel.angle) ** 2, 3)  # 0 if the panel is not turned, 1 at a right angle
    if is_isotropic or exchange == 0:
        return panel.shell
    if exchange < 1:
        account.approximate("shell_axes", panel.origin)
    modifiers = old._replace(
        f11=old.f11 + exchange * (old.f22 - old.f11),
        f22=old.f22 + exchange * (old.f11 - old.f22),
        m11=old.m11 + exchange * (old.m22 - old.m11),
        m22=old.m22 + exchange * (old.m11 - old.m22),
    )
    return replace(panel.shell, modifiers=modifiers)
