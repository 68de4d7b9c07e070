"""ETABS text models, .e2k and .$et, from version 9 on."""

from quakecalc.importing.etabs.reading import read

__all__ = ["read"]
