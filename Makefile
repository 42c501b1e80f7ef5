PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install demo test lint

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_OPTIONS) --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
	$(BIN)/hfsbench demo

test: $(INSTALLED)
	@# The tests start hundreds of processes, which would each compile the package where bytecode is not written.
	$(BIN)/python -m compileall -q hfsbench
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
