# PYTHON is any Python 3.11 or later. CONSTRAINTS= (empty) takes the newest libraries.
CONSTRAINTS ?= constraints.txt
VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN = $(VENV)/Scripts
else
PYTHON ?= python3
BIN = $(VENV)/bin
endif
PY = "$(BIN)/python"
INSTALL = $(PY) -m pip install --quiet --disable-pip-version-check $(if $(CONSTRAINTS),-c $(CONSTRAINTS))

.PHONY: reports test lab lint baseline bench

reports: $(VENV)/.kit
	"$(BIN)/reliability-kit" run

test: $(VENV)/.dev
	$(PY) -m pytest -q -n auto --maxprocesses 4 --dist loadscope --nbval --nbval-current-env \
		--nbval-sanitize-with tools/nbval.cfg notebooks tests reliability_kit

lab: $(VENV)/.kit
	$(PY) -m jupyterlab notebooks/00_start_here.ipynb --ServerApp.root_dir=.

lint: $(VENV)/.dev
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

baseline: $(VENV)/.kit
	$(PY) tools/baseline.py
	$(PY) tools/reference.py

bench: $(VENV)/.kit
	$(PY) -m benchmarks $(PARTS)

$(VENV)/.kit: pyproject.toml $(CONSTRAINTS)
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: try make PYTHON=python3.11')"
	$(PYTHON) -m venv "$(VENV)"
	$(INSTALL) -e .
	@$(PY) -c "open('$@', 'w').close()"

$(VENV)/.dev: $(VENV)/.kit
	$(INSTALL) -e ".[dev]"
	@$(PY) -c "open('$@', 'w').close()"
