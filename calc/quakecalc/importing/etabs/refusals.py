"""The error that refuses an ETABS model."""

from quakecalc.errors import Fault, InputError

HOW_TO_EXPORT = "In ETABS choose File > Export > ETABS .e2k Text File, or take the .$et file that lies beside the .EDB."


def refusal(cause: str, line: int | None = None, hint: str = "Export the model again from ETABS.") -> InputError:
    """Return the error to raise for a fault on a line of the model's file. The importer adds the file's name."""
    return InputError(Fault(cause, hint, line=line))
