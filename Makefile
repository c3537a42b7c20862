LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)/golangci-lint
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST ?= dist
PYTHON ?= python3

# Python's tools are in virtual environments. The go command passes over folders that begin with _.
TOOLS := bin/_tools
EXTRAS := bin/_extras

.PHONY: build test test-extras extras highs lint lint-go lint-python cross dist check-install clean

# build writes bin/exalign.
build:
	CGO_ENABLED=0 go build -ldflags "-X main.version=$(VERSION)" -o bin/ ./cmd/exalign

# test runs every test that needs neither torch nor Dask. Those on real data need EXALIGN_SHARED.
test: highs $(TOOLS)/installed
	go test ./...
	$(TOOLS)/bin/python -m pytest -m "not extras"

# test-extras runs the rest: a real encoder, which it downloads, and a local Dask cluster.
test-extras: extras
	$(EXTRAS)/bin/python -m pytest -m extras

extras: $(EXTRAS)/installed

bin/_%/installed: python/requirements-%.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -r $<
	touch $@

# highs installs the pinned HiGHS for this user, with pip. It does nothing the second time.
highs:
	go run ./internal/ground/highs/fetch

lint: lint-go lint-python

lint-go: $(LINT)
	@unformatted=$$(gofmt -l $$(git ls-files -co --exclude-standard '*.go')); \
		test -z "$$unformatted" || { echo "run gofmt on:" $$unformatted; exit 1; }
	go vet ./...
	$(LINT) run --allow-parallel-runners ./...

lint-python: $(TOOLS)/installed
	$(TOOLS)/bin/ruff check .
	$(TOOLS)/bin/ruff format --check .
	$(TOOLS)/bin/mypy --strict

$(LINT):
	GOBIN="$(abspath $(@D))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# cross checks that everything builds for macOS and Windows without a C compiler.
# Nothing runs these builds, so they skip optimisation.
CROSS_BUILD := go build -gcflags="all=-N -l -dwarf=false" ./...
cross:
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 $(CROSS_BUILD)
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 $(CROSS_BUILD)

# dist writes an archive and a wheel for each platform, and SHA256SUMS.
dist: $(TOOLS)/installed
	go run ./internal/dev/dist -version "$(VERSION)" -o "$(DIST)" -python $(TOOLS)/bin/python $(PLATFORMS)

# check-install tries each way of installing, and uses the result outside the checkout.
check-install: $(TOOLS)/installed
	PYTHON=$(PYTHON) .ci/check-install

clean:
	rm -rf bin dist python/exalign/bin
