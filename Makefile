PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test

run: .venv/.installed
	$(BIN)/python -m benchmarks.query_counts

test: .venv/.tests-installed
	$(BIN)/python -m pytest -q -n auto --dist worksteal

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.tests-installed: .venv/.installed
	$(BIN)/python -m pip install -q -e ".[test]"
	touch $@
