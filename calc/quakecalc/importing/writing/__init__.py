"""The writer of imported projects.

In: a `ConvertedModel` in kN, m and t, and the `Account` of its import.
Out: the bytes of the YAML project file and of its CSV tables, by file name. Nothing is written to the disk.

The YAML is written line by line, because it has comments that tell the user where the values come from.
"""

from quakecalc.importing.writing.project import project_files

__all__ = ["project_files"]
