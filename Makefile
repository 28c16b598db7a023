PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m uv pip install --quiet --python $(BIN)/python
RESOLVE := $(BIN)/python -m uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
COMPILE := $(RESOLVE) --generate-hashes

.PHONY: run test test-all test-slow test-longest test-laws test-cluster test-fresh test-lowest install lint bench figures docs example messages pins

run: install
	$(BIN)/spanlife run config/cases/pariser-strasse.yaml

test: install
	$(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder

test-all: test test-slow test-longest

test-slow: install
	$(BIN)/pytest -q -n 2 --dist worksteal -m slow

# The CI has no time for these. Run them before a release.
test-longest: install
	$(BIN)/pytest -q -n 2 --dist worksteal -m longest

# The long search for a bridge that breaks a law: see docs/laws.md.
SPANLIFE_BRIDGES ?= 2000
test-laws: install
	SPANLIFE_BRIDGES=$(SPANLIFE_BRIDGES) $(BIN)/pytest -q -n 2 --dist worksteal tests/bridge/laws/test_laws.py

test-cluster: install
	tests/cluster/run.sh

# These tests install new environments, so they need the package indexes.
test-fresh: install
	tests/fresh/run.sh

# The oldest versions that pyproject.toml allows, on the oldest Python.
test-lowest: install
	$(BIN)/python -m uv venv --quiet --clear --python 3.11 .venv/lowest
	$(BIN)/python -m uv pip compile --quiet --python .venv/lowest --resolution lowest-direct --extra netcdf \
		pyproject.toml > .venv/lowest/pins.txt
	$(BIN)/python -m uv pip install --quiet --python .venv/lowest -r .venv/lowest/pins.txt -e '.[test]'
	.venv/lowest/bin/pytest -q -m "" $(ONLY)

install: .venv/installed

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow/Snakefile rules

bench: .venv/installed-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

figures: install
	$(BIN)/spanlife run config/cases --target figures

docs: .venv/installed-docs
	$(BIN)/python -m spanlife.case._reference docs
	$(BIN)/python -m spanlife.case._schema > docs/case.schema.json
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . site
	@echo "The manual is in site/docs/index.html"

# The manual's figures about the example.
example: run
	$(BIN)/python docs/example.py results/pariser-strasse

messages: install
	$(BIN)/python -m spanlife.report._catalogue > src/spanlife/report/locale/spanlife.pot

pins: install
	$(COMPILE) pyproject.toml --extra test --extra lint -o envs/pins.txt
	$(COMPILE) pyproject.toml --extra bench --constraint envs/pins.txt -o envs/pins-bench.txt
	$(COMPILE) pyproject.toml --extra docs --constraint envs/pins.txt -o envs/pins-docs.txt
	packages=$$($(RESOLVE) pyproject.toml --extra netcdf --constraint envs/pins.txt) && \
		top=$$(sed '/- pip:/q' envs/spanlife.yaml) && \
		{ echo "$$top"; echo "$$packages" | sed 's/.*/      - "&"/'; } > envs/spanlife.yaml

.venv/installed: envs/pins.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "spanlife needs Python 3.11 or newer: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $$(grep -o '^uv==[0-9.]*' envs/pins.txt)
	$(INSTALL) --compile-bytecode --require-hashes -r envs/pins.txt
	$(INSTALL) --no-deps -e .
	$(BIN)/python -m compileall -q src
	@touch $@

.venv/installed-bench .venv/installed-docs: .venv/installed-%: .venv/installed envs/pins-%.txt
	$(INSTALL) --require-hashes -r envs/pins-$*.txt
	@touch $@
