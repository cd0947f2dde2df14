PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint simulators benchmarks gallery

demo: $(VENV)/.installed
	mkdir -p build/demo
	$(BIN)/netsynth realize "(16s^3+8s^2+13s+2)/(8s^3+13s^2+2s+1)" --check \
		-o build/demo/strut.netlist -o build/demo/strut.cir -o build/demo/strut.mo

test: simulators lint
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.tested
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

simulators:
	sh .ci/install-simulators

benchmarks: simulators $(VENV)/.tested
	for name in synthesis recovery simulation design; do $(BIN)/python benchmarks/$$name.py || exit; done

gallery: $(VENV)/.installed
	$(BIN)/python docs/make_gallery.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "netsynth needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; echo "On Debian and Ubuntu: sudo apt install python3-venv"; exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e ".[modelica]"
	touch $@

$(VENV)/.tested: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e ".[test]"
	touch $@ $(VENV)/.installed
