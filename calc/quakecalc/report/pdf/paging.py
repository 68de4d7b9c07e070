"""The name under which workflow/tasks.py imports a typeset part."""

from quakecalc.report.pdf.parts import TypesetPart as Galley

__all__ = ["Galley"]
