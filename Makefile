PYTHON ?= python3
BIN := .venv/bin
KERNEL := $(wildcard runtime/kernel/*/*.c)
HEADERS := $(wildcard runtime/kernel/*/*.h)
TREE := build/tree/mincc

.PHONY: setup demo page test lint clean

setup: .venv/installed

# Installing again rebuilds the kernel in place.
.venv/installed: pyproject.toml setup.py $(KERNEL) $(HEADERS)
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/with-%: pyproject.toml | .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@

demo: setup
	mkdir -p build
	$(BIN)/mincc compile samples/cooling/cooling.lgc -o build/cooling.mcc
	$(BIN)/mincc run build/cooling.mcc samples/cooling/instances.jsonl
	@echo "For a configurator in your browser, run: make page"

page: setup .venv/with-web
	$(BIN)/mincc emit samples/configurator/configurator.lgc --web -o build/page

test: setup .venv/with-test
	$(BIN)/python -m pytest -q -n 2

# mypy needs the folders under their package names, so it reads a tree of links.
lint: setup .venv/with-test .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TREE) && mkdir -p $(TREE)
	ln -s $(abspath $(wildcard api/*) questions learning compiler lang runtime) $(TREE)
	cd $(TREE)/.. && $(abspath $(BIN))/mypy --config-file $(abspath pyproject.toml) -p mincc
	$(CC) -std=c11 -O2 -Wall -Wextra -Wshadow -Werror -pedantic -fPIC -shared -o build/strict.so \
		-isystem "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')" $(KERNEL)

clean:
	rm -rf .venv build dist *.egg-info runtime/*.so
