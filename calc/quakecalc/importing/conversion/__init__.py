"""From the neutral model to what a project can say: joined members, storeys, walls, slabs, supports and loads."""

from quakecalc.importing.conversion.converting import ConvertedModel, convert

__all__ = ["ConvertedModel", "convert"]
