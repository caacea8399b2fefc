# Each target makes .venv first if it is missing. The README gives the same commands for Windows.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

export CBSLOT_PROGRESS := 0

.PHONY: book test lab lint bench clean
.NOTPARALLEL:

book: $(READY)
	rm -rf _build
	$(BIN)/jupyter-book build . --all -W --keep-going

test: $(READY)
	$(BIN)/python -m pytest --ignore tests/browser
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest book --nbval-lax --nbval-current-env -n auto --dist loadscope
	$(MAKE) book
	$(BIN)/python -m pytest tests/browser -rs

lab: CBSLOT_PROGRESS := 1
lab: $(READY)
	$(BIN)/jupyter-lab book

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python tests/benchmarks/run.py

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
