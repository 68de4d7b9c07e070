PYTHON ?= python3
PROJECT ?= config/cantilever.yaml
PACKAGE ?= ec8
SAMPLE ?= 100
NEWEST_PYTHON ?= $(BIN)/python
BIN := .venv/bin
# Without stored bytecode, each of the tests' many processes would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report test quick coverage mutation versions lint benchmark docs

report: .venv/installed
	$(BIN)/quakecalc build "$(PROJECT)"

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile

quick: .venv/installed-dev
	$(BIN)/pytest -n auto -m "not slow"

# The lines and branches that the tests reach in their own processes, and those that they miss.
coverage: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile --cov --cov-branch --cov-report=term-missing:skip-covered

# The faults in the safety code that no test would notice.
mutation: .venv/installed-dev .venv/installed-mutation
	cd tests && ../$(BIN)/python -m mutation "$(PACKAGE)" ../.venv/mutation.log --sample $(SAMPLE)

# The lowest and the newest libraries that pyproject.toml allows verify each other's reports.
versions: .venv/installed-versions
	$(BIN)/python tests/versions/cross_check.py .venv/versions "$(NEWEST_PYTHON)"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-benchmark
	$(BIN)/python -m compileall -q calc
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/large_models.py

# The pages that are generated: the key reference and the verification table.
docs: .venv/installed-dev
	$(BIN)/python -m quakecalc.project.json_schema > docs/keys.md
	cd tests && ../$(BIN)/python -m support.verification

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "quakecalc needs Python 3.11, 3.12 or 3.13: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	touch $@
