# Needs only python3: everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint lock bench clean

run: .venv/installed
	$(BIN)/orch submit --suite andrei --dims 1000
	$(BIN)/orch profile --out profile.png

# Three processes keep two cores busy, since the tests of clusters wait a lot. In the order of the files,
# those tests begin early.
test: .venv/installed-dev
	$(BIN)/pytest --numprocesses=3 --dist=loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# After any change to solvers/. docs/architecture.md says why.
lock: .venv/installed-dev
	$(BIN)/python -m tests.pinned.runs

BENCHMARKS := numpy_peers compiled_objectives baselines quality time_against_n iteration memory compile_cost formula \
	typed_functions cutest images tuned_cg audit_verdicts \
	system.main_job system.throughput system.growth system.startup system.capacity

# On a quiet machine. `make bench FLAGS=--quick` only shows that they work.
bench: .venv/installed-dev
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name $(FLAGS) || exit; done

clean:
	rm -rf .venv

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("cg-orch needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
