"""From the neutral model to the things that a project can describe.

In: an `ImportedBuilding`, as it is drawn. Out: a `ConvertedModel`, with storeys, joined nodes and members, walls,
slabs, supports and loads, in kN, m and t. Each difference from the designer's model goes into the `Account`.

`converting.py` has the steps in order: first `structure.py`, then `supports.py`, then `load_placement.py`.
"""

from quakecalc.importing.conversion.converting import ConvertedModel, convert

__all__ = ["ConvertedModel", "convert"]
