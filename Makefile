# The everyday commands. Each installs what it lacks; docs/install.md describes them.

SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.NOTPARALLEL:
.DELETE_ON_ERROR:

MVN := mvn -B --no-transfer-progress
BIN := .venv/bin
JAR := java/bridge/target/spcrossfit.jar
SPARK_JAR := java/spark/target/spcrossfit-spark.jar
R_JAR := r-package/inst/java/spcrossfit.jar
PYTHON_JAR := python-package/src/spcrossfit/spcrossfit.jar
VENV := .venv/installed
PYSPARK := .venv/pyspark-installed
VERSION = $(shell sed -n 's|.*<revision>\(.*\)</revision>|\1|p' pom.xml)
SPARK_VERSION = $(shell sed -n '/spark-sql/{n;s/[^0-9.]//gp;}' java/spark/pom.xml)
R_LIBRARY := $(CURDIR)/build/rlib
R_PACKAGE := build/rlib/spcrossfit/DESCRIPTION

# R scripts use the package as built from this checkout, and leave the user's library alone.
USER_R_LIBS := $(R_LIBS)
export R_LIBS := $(R_LIBRARY)$(if $(R_LIBS),:$(R_LIBS))

# Directories are listed too, so that deleting a file also causes a rebuild.
JAVA_SOURCES := pom.xml java/core/pom.xml java/bridge/pom.xml \
	$(shell find java/core/src/main java/bridge/src/main)
R_SOURCES := $(wildcard $(addprefix r-package/,DESCRIPTION NAMESPACE R R/* man/* inst/C* inst/soho/*))

.PHONY: help system jar spark-jar packages demo data install dist test test-java test-r test-python test-spark \
	test-docs manual manual-output lint lint-java lint-r lint-python lint-shell check-r check-python check-surface check-oldest \
	check-packaging studies bench \
	validation jmh clean

help: ## List these commands
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 18

demo: packages ## Fit the rainforest data from R and from Python; plots go to build/demo
	Rscript examples/demo.R
	$(BIN)/python examples/demo.py

data: | system ## Write spatstat's data sets to build/data, for the manual's Python and Java
	Rscript examples/export-data.R build/data

install: jar $(VENV) ## Put the R package in R's library, and the Python package in .venv
	R_LIBS='$(USER_R_LIBS)' Rscript scripts/install.R

dist: jar $(VENV) r-package/DESCRIPTION ## Build the wheel and the R source tarball in dist/
	rm -rf dist
	$(BIN)/python -m build --wheel --no-isolation --outdir dist python-package
	cd dist && R CMD build ../r-package

jar: $(R_JAR) $(PYTHON_JAR) ## Build the jar, and copy it into both packages

spark-jar: $(SPARK_JAR) ## Build the two jars that a Spark job needs

packages: $(R_PACKAGE) $(PYTHON_JAR) $(VENV)

system:
	@scripts/setup.sh system

$(JAR): $(JAVA_SOURCES) | system
	$(MVN) -q -Dmaven.test.skip -pl java/bridge -am package
	touch $@

$(SPARK_JAR): $(JAR) java/spark/pom.xml $(shell find java/spark/src/main)
	$(MVN) -q -Pspark -Dmaven.test.skip -pl java/spark -am package
	touch $@

# R reads its version from nowhere else, so it is copied from pom.xml.
r-package/DESCRIPTION: pom.xml
	perl -pi -e 's/^Version: .*/Version: $(VERSION)/' $@

$(R_JAR) $(PYTHON_JAR): $(JAR)
	mkdir -p $(@D)
	cp $< $@

$(VENV): python-package/pyproject.toml pom.xml | $(PYTHON_JAR)
	scripts/setup.sh venv
	touch $@

$(PYSPARK): java/spark/pom.xml | $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check pyspark==$(SPARK_VERSION)
	touch $@

$(R_PACKAGE): $(R_JAR) $(R_SOURCES)
	mkdir -p '$(R_LIBRARY)'
	R CMD INSTALL --library='$(R_LIBRARY)' r-package

test: test-java test-r test-python test-spark ## Run the Java, R, Python and Spark tests

test-java: | system
	$(MVN) -pl java/bridge -am test

test-r: $(R_PACKAGE)
	Rscript -e 'testthat::test_dir("r-package/tests/testthat", package = "spcrossfit", load_package = "installed")'

test-python: packages
	$(BIN)/pytest python-package

test-spark: packages $(PYSPARK)
	$(MVN) -Pspark -pl java/spark -am package -Dtest='org/spcrossfit/spark/*Test' \
		-Dsurefire.failIfNoSpecifiedTests=false
	$(BIN)/pytest java/spark/python

test-docs: packages $(SPARK_JAR) $(PYSPARK) ## Run the manual's examples, and check their output
	$(BIN)/python scripts/manual/run_examples.py $(PAGES)

manual-output: packages $(SPARK_JAR) $(PYSPARK) ## Renew the manual's output and pictures
	$(BIN)/python scripts/manual/run_examples.py --write $(PAGES)

manual: packages ## Build the manual as a site in build/site
	$(BIN)/python scripts/manual/build_site.py

lint: lint-java lint-r lint-python lint-shell ## Run every linter, and mypy

lint-java: | system
	$(MVN) -q -Plint,spark,benchmarks spotless:check test-compile

lint-r: $(R_PACKAGE)
	Rscript -e 'lints <- lintr::lint_dir(exclusions = list("build", "dist", ".venv")); print(lints); quit(status = length(lints) > 0)'

lint-python: $(VENV) $(PYSPARK)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --config-file python-package/pyproject.toml python-package/src
	$(BIN)/mypy --strict --ignore-missing-imports java/spark/python/spcrossfit_spark.py examples/spark \
		scripts/manual

lint-shell: | system
	shellcheck .ci/run scripts/*.sh r-package/configure

check-r: dist ## R CMD check as CRAN runs it, which fails on a warning too; the tests run in test-r
	cd dist && _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false \
		_R_CHECK_SYSTEM_CLOCK_=false R CMD check --as-cran --no-manual --no-tests spcrossfit_*.tar.gz
	! grep -E '^Status:.*(ERROR|WARNING)' dist/spcrossfit.Rcheck/00check.log

check-python: dist ## Check the wheel as PyPI would
	$(BIN)/twine check --strict dist/*.whl

check-surface: packages $(SPARK_JAR) $(PYSPARK) ## Check that all that was released is still there
	scripts/check-surface.sh

check-oldest: jar ## Run the Python tests on the oldest libraries that pyproject.toml allows
	scripts/check-oldest.sh

check-packaging: dist ## Install both packages in every documented way, and run them elsewhere
	R_LIBS='$(USER_R_LIBS)' scripts/check-packaging.sh

STUDY_RUNS := $(if $(RUNS),--runs $(RUNS))

R_STUDIES := images controls answers

studies: packages ## Run the studies (long); see STUDY, RUNS, FIELDS and PATTERNS
ifeq ($(filter-out placebo,$(STUDY)),)
	rm -rf build/placebo
	Rscript examples/studies/placebo-data.R build/placebo $(PATTERNS)
endif
ifeq ($(filter boosting $(R_STUDIES),$(STUDY)),)
	$(MVN) -q -pl examples/studies -am compile
	java -cp $(JAR):examples/studies/target/classes org.spcrossfit.studies.Studies \
		$(STUDY_RUNS) $(if $(FIELDS),--fields '$(FIELDS)') $(STUDY)
endif
ifeq ($(filter-out boosting,$(STUDY)),)
	$(BIN)/python examples/studies/boosting.py $(STUDY_RUNS)
endif
	for study in $(if $(STUDY),$(filter $(R_STUDIES),$(STUDY)),$(R_STUDIES)); do \
		Rscript examples/studies/$$study.R $(RUNS); done

bench: packages ## Measure the ratios of docs/performance.md (long)
	Rscript examples/benchmarks/all.R
	$(BIN)/python examples/benchmarks/python_ratios.py
	$(BIN)/python examples/benchmarks/national.py

validation: packages ## Compare with mgcv and spatstat on their data, from R and from Python
	Rscript examples/validation/peers.R
	$(BIN)/python examples/validation/peers.py

jmh: | system ## Time the hot kernels; pass JMH's options as JMH='-p side=150 sandwich'
	$(MVN) -q -Pbenchmarks -Dmaven.test.skip -pl java/benchmarks -am package
	java -jar java/benchmarks/target/benchmarks.jar $(JMH)

clean: ## Delete everything built, except .venv
	rm -rf build dist target java/*/target examples/studies/target $(R_JAR) $(PYTHON_JAR)
