"""`make quick` runs these files, less their tests marked slow. The others build reports or analyse many buildings."""

import gc
from pathlib import Path

import pytest

HERE = Path(__file__).parent
QUICK = (
    "project/test_faults", "project/test_files", "project/test_schema", "tabular/", "working/", "test_architecture",
    "dynamics/test_stepping", "ec8/test_action", "records/test_formats",
    "records/test_measures", "structure/geometry/test_joining", "structure/test_refusals",
    "structure/test_steel_shapes",
)  # fmt: skip


def pytest_collection_finish():
    """As in a build's workers: collecting often would add a fifth to every test that lays out pages."""
    gc.freeze()
    gc.set_threshold(200_000, 20, 20)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if not item.path.relative_to(HERE).as_posix().startswith(QUICK):
            item.add_marker(pytest.mark.slow)


def pytest_ignore_collect(collection_path, config):
    """Importing the other files would take longer than the quick tests do."""
    if config.option.markexpr == "not slow" and collection_path.name.startswith("test_"):
        return not collection_path.relative_to(HERE).as_posix().startswith(QUICK) or None
    return None
