"""A converted model as a project file and its tables."""

from quakecalc.importing.writing.project import project_files

__all__ = ["project_files"]
