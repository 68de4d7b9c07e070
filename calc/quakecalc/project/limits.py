"""Sizes beyond which input is refused. Each is well above real use and is met before the work that it guards."""

PROJECT_BYTES = 5_000_000  # a YAML file or a table
FILE_BYTES = 100_000_000  # a record, a logo or an earlier report
TOTAL_BYTES = 500_000_000  # all files of one project
NESTING = 32
VALUES = 400_000  # in one YAML file with its aliases written out, or in one table
NAME_LENGTH = 500
TEXT_LENGTH = 100_000
FAULTS = 200  # listed at once

STOREYS = 1000  # with `repeat` written out
GRID_LINES = 200  # per direction
NODES = 50_000  # those of the grid included
MEMBERS = 100_000
CORNERS = 2000  # of one outline
SHELL_ELEMENTS = 100_000
RECORDS = 500
CASES = 500
MODELS = 100  # of a study
VARIANTS = 500
SWEEP_KEYS = 50
LIST_LENGTH = 5000  # any list that has no limit of its own
POINTS = 100_000  # of a force function or a spectrum

TIME_STEPS = 2_000_000
DEGREES_OF_FREEDOM = 600_000
