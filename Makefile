PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
SEEDS ?= 100

.PHONY: notebooks test homework released refresh lab site lint wheel benchmarks sizes

notebooks: .venv/base.done
	$(BIN)/laplace-notebooks run --out build

test: .venv/test.done .venv/dask.done .venv/teach.done
	$(BIN)/pytest -q -n 2 --dist loadscope

homework: .venv/test.done .venv/teach.done
	LAPLACE_HOMEWORK_SEEDS=$(SEEDS) $(BIN)/pytest -q -n 2 -rP tests/command/test_homework.py tests/command/test_homework_grading.py

released: .venv/test.done
	LAPLACE_WHOLE_RELEASED=1 $(BIN)/pytest -q -n 2 tests/course/test_released.py

refresh: .venv/base.done
	$(BIN)/python -m tools.refresh

lab: .venv/lab.done
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab --ServerApp.root_dir=. --LabApp.default_url=/lab/tree/notebooks

site: .venv/site.done
	$(BIN)/python -m tools.site

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel: .venv/base.done
	sh tools/check_wheel.sh $(BIN)/python

benchmarks: .venv/test.done
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.commands
	$(BIN)/python -m benchmarks.budgets

sizes: .venv/base.done
	$(BIN)/python -m benchmarks.sizes
	$(BIN)/python -m benchmarks.real_data
	$(BIN)/python -m benchmarks.known_parameters
	$(BIN)/python -m benchmarks.heaps
	$(BIN)/python -m benchmarks.quantiles

.venv/base.done: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

install = $(BIN)/python -m pip install -q -c constraints.txt -e ".[$(1)]"
CI_EXTRAS := lint,site,browser,test,dask,teach

.venv/all.done: .venv/base.done
	$(call install,$(CI_EXTRAS))
	for extra in all $$(echo $(CI_EXTRAS) | tr , ' '); do touch .venv/$$extra.done; done

.venv/%.done: .venv/base.done
	$(call install,$*)
	touch $@
