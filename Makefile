# Every target sets up what it needs in $(VENV). It takes Python 3.11 or later and a C compiler.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)
# Modules are compiled when first used, since doing it for all of them is most of an install.
unexport PYTHONDONTWRITEBYTECODE

KERNEL_SOURCES := $(shell find wheelermap_cli -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
KERNEL_MODULES := $(subst /,.,$(basename $(shell find wheelermap_cli -name '*.pyi')))
# In the files' order, so that the few long end-to-end tests do not come last.
PYTEST := pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
PACKAGE = --editable '.[compile,$*]'
DEMO := build/demo
SANITIZED := build/sanitized

.PHONY: demo setup test pytest lint bench workflow sanitize clean

demo: $(VENV)/kernels
	mkdir -p $(DEMO)
	$(BIN)/wheelermap extract-tags test-data/graph.gfa -o $(DEMO)/graph.tags.zarr --force
	$(BIN)/wheelermap build $(DEMO)/graph.tags.zarr -o $(DEMO)/graph.wm.zarr --force
	$(BIN)/wheelermap query $(DEMO)/graph.wm.zarr test-data/reads.fq -o $(DEMO)/seeds.tsv
	head $(DEMO)/seeds.tsv

setup: $(VENV)/has-dev $(VENV)/kernels

test: lint pytest

pytest: setup
	$(BIN)/$(PYTEST) $(TEST_OPTIONS)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/cython-lint $(KERNEL_SOURCES)
	$(BIN)/python tools/check_layers.py wheelermap_cli
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --concise --ignore-disjoint-bases \
		--mypy-config-file pyproject.toml $(KERNEL_MODULES)

bench: $(VENV)/has-bench $(VENV)/kernels
	$(BIN)/python benchmarks/run.py $(WORKLOAD) $(BENCH_OPTIONS)

workflow: $(VENV)/has-workflow $(VENV)/kernels
	$(BIN)/snakemake -s workflows/snakemake/Snakefile \
		--configfile workflows/snakemake/config/test.yaml --directory build/workflow --cores 2

# In a copy, so that the ordinary kernels stay as they are. A failed bounds check in a kernel that
# cannot raise is only a warning, unless pytest is told otherwise.
sanitize: $(VENV)/has-dev
	rm -rf $(SANITIZED)
	mkdir -p $(SANITIZED)
	tar -cf - --exclude='*.so' --exclude=__pycache__ $(filter-out build dist,$(wildcard *)) \
		| tar -xf - -C $(SANITIZED)
	cd $(SANITIZED) && WHEELERMAP_SANITIZE=1 python setup.py --quiet build_ext --inplace
	cd $(SANITIZED) && PYTHONPATH="$$PWD" PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0 \
		python -m $(PYTEST) --capture=sys -W error::pytest.PytestUnraisableExceptionWarning \
		$(TEST_OPTIONS)

clean:
	rm -rf build dist $(VENV)/kernels
	find wheelermap_cli -name '*.so' -delete

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "set PYTHON to 3.11 or later")'
	$(PYTHON) -m venv $(VENV)

$(BIN)/uv: | $(BIN)/pip
	$(PIP_INSTALL) uv

# The package with one of its extras. pip would compile every kernel anew each time. uv is much
# faster, where it has been installed, but does not read pip's settings.
$(VENV)/has-%: export WHEELERMAP_SKIP_KERNELS = 1
$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	{ test -x $(BIN)/uv && $(BIN)/uv pip install --quiet --python $(BIN)/python $(PACKAGE); } \
		|| $(PIP_INSTALL) $(PACKAGE)
	touch $@ $(VENV)/has-compile $(if $(filter dev,$*),$(VENV)/has-bench $(VENV)/has-workflow)

$(VENV)/kernels: $(KERNEL_SOURCES) setup.py | $(VENV)/has-compile
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.PRECIOUS: $(VENV)/has-%
.NOTPARALLEL:
