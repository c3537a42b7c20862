LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)/golangci-lint
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST ?= dist

.PHONY: build test highs lint cross dist check-install clean

# build writes bin/exalign.
build:
	CGO_ENABLED=0 go build -ldflags "-X main.version=$(VERSION)" -o bin/ ./cmd/exalign

# test runs every test. Those on real data need EXALIGN_SHARED.
test: highs
	go test ./...

# highs installs the pinned HiGHS for this user, with pip. It does nothing the second time.
highs:
	go run ./internal/ground/highs/fetch

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on:" $$unformatted; exit 1; }
	go vet ./...
	$(LINT) run --allow-parallel-runners ./...

$(LINT):
	GOBIN="$(abspath $(@D))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# cross checks that everything builds for macOS and Windows without a C compiler.
# Nothing runs these builds, so they skip optimisation.
CROSS_BUILD := go build -gcflags="all=-N -l -dwarf=false" ./...
cross:
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 $(CROSS_BUILD)
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 $(CROSS_BUILD)

# dist writes an archive for each platform, and SHA256SUMS.
dist:
	go run ./internal/dev/dist -version "$(VERSION)" -o "$(DIST)" $(PLATFORMS)

# check-install runs the audit from an unpacked archive, and after go install from a clone.
check-install:
	.ci/check-install

clean:
	rm -rf bin dist
