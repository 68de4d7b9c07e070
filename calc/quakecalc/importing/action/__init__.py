"""The seismic action of an imported project.

In: every spectrum and seismic load of the model (`records.py`), and what the user gave on the command line (`site.py`).
Out: a `ChosenAction`, with the keys of the block `seismic` and the designer's spectrum in each direction.

A model often holds several actions: an elastic and a design spectrum, or one for each limit state. `choice.py` finds
the design action among them. Where the model does not show which that is, the user is asked.
"""

from quakecalc.importing.action.choice import ChosenAction, choose_action
from quakecalc.importing.action.site import ActionOptions

__all__ = ["ActionOptions", "ChosenAction", "choose_action"]
