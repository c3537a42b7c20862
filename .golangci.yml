version: "2"

run:
  tests: true

linters:
  default: none
  enable:
    - bidichk
    - durationcheck
    - errcheck
    - errorlint
    - govet
    - ineffassign
    - makezero
    - nilerr
    - nolintlint
    - staticcheck
    - unconvert
    - unused
    - wastedassign
  settings:
    govet:
      enable:
        - nilness
        - unusedwrite
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      # Printing to a terminal, and closing or removing a file on the way out. Files that
      # the commands write go through internal/ground/outfile, which checks every step.
      - std-error-handling

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
