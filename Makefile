PYTHON ?= python3
BIN := .venv/bin
WITH_PRODUCT := .venv/.product
WITH_TOOLS := .venv/.installed

.PHONY: demo install test lint

demo: $(WITH_PRODUCT)
	$(BIN)/hfsbench demo

install: $(WITH_TOOLS)

test: $(WITH_TOOLS)
	@# The tests start hundreds of processes, which would each compile the package where bytecode is not written.
	$(BIN)/python -m compileall -q hfsbench
	@# Three processes for two cores, since the tests of faults wait about half of their time.
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

lint: $(WITH_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(WITH_PRODUCT): pyproject.toml
	@echo "Installing hfsbench into .venv. This takes a minute or two."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_OPTIONS) --editable .
	touch $@

$(WITH_TOOLS): pyproject.toml
	@echo "Installing hfsbench and the tools for its tests into .venv."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_OPTIONS) --editable ".[dev]"
	touch $@ $(WITH_PRODUCT)
