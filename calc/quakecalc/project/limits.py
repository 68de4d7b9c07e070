"""The largest input that is accepted. docs/input.md lists these limits for users.

Each limit is well above real use. It is checked before the work that it guards, so that a slip such as
`repeat: 1e9` gives a message and does not fill the memory.
"""

# Files and their text
PROJECT_BYTES = 5_000_000  # of a YAML file or a table
FILE_BYTES = 100_000_000  # of a record, a logo or an earlier report
TOTAL_BYTES = 500_000_000  # of all files of one project
NESTING = 32  # levels of lists and blocks within each other
VALUES = 400_000  # in one YAML file with its aliases written out, or in one table
NAME_LENGTH = 500  # characters
TEXT_LENGTH = 100_000  # characters
FAULTS = 200  # listed at once

# The building
STOREYS = 1000  # with `repeat` written out
GRID_LINES = 200  # per direction
NODES = 50_000  # those of the grid included
MEMBERS = 100_000
CORNERS = 2000  # of one outline
SHELL_ELEMENTS = 100_000
DEGREES_OF_FREEDOM = 600_000

# The analyses
RECORDS = 500
CASES = 500  # time-history cases; also sets of records
TIME_STEPS = 2_000_000  # of one case
POINTS = 100_000  # of a force function or a spectrum
MODELS = 100  # of a study
VARIANTS = 500  # of a sweep
SWEEP_KEYS = 50

LIST_LENGTH = 5000  # of any list that has no limit of its own
