"""Besides the tests marked one by one, `make quick` leaves out those that build reports or analyse many buildings."""

from pathlib import Path

import pytest

HERE = Path(__file__).parent
SLOW = (
    "audit/", "cli/", "importing/", "live/", "report/", "stages/", "workflow/",
    "dynamics/test_modal", "ec8/test_checks", "ec8/test_declarations", "inputs/test_record_tables",
    "project/test_typing", "records/test_artificial", "structure/test_invariance", "structure/test_opensees",
    "structure/test_shell_buildings", "structure/test_wall_frames",
)  # fmt: skip


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.relative_to(HERE).as_posix().startswith(SLOW):
            item.add_marker(pytest.mark.slow)
