"""The reader of ETABS text models, .e2k and .$et, from version 9 on.

In: the model's file, in any of ETABS's units, and the .LOG, .OUT and spectrum files in its folder.
Out: an `ImportedBuilding` in kN, m, t and s, and its seismic actions. What is not used is listed in the `Account`.

`reading.py` calls the other modules in order. `text.py` splits the file into keywords and values for all of them.
"""

from quakecalc.importing.etabs.reading import read

__all__ = ["read"]
