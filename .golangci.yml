version: "2"

run:
  tests: true

linters:
  default: none
  enable:
    - bidichk
    - depguard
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
    # The floors of docs/architecture.md: a package imports only its own floor and those below.
    # Tests may reach upward, for an independent check.
    depguard:
      rules:
        ground:
          list-mode: lax
          files:
            - "${config-path}/internal/ground/**"
            - "!$test"
          allow:
            - &ground github.com/exalign/exalign/internal/ground
          deny: &higher [{pkg: github.com/exalign/exalign, desc: it is on a higher floor}]
        data:
          list-mode: lax
          files:
            - "${config-path}/corpus/**"
            - "!$test"
          allow:
            - &corpus github.com/exalign/exalign/corpus
            - *ground
          deny: *higher
        algorithms:
          list-mode: lax
          files:
            - "${config-path}/proof/**"
            - "${config-path}/viterbi3/**"
            - "${config-path}/viterbi4/**"
            - "${config-path}/am/**"
            - "${config-path}/cuts/**"
            - "${config-path}/internal/algorithms/**"
            - "!$test"
          allow:
            - &proof github.com/exalign/exalign/proof
            - &viterbi3 github.com/exalign/exalign/viterbi3
            - &viterbi4 github.com/exalign/exalign/viterbi4
            - &am github.com/exalign/exalign/am
            - &cuts github.com/exalign/exalign/cuts
            - &algorithms github.com/exalign/exalign/internal/algorithms
            - *ground
            - *corpus
          deny: *higher
        methods:
          list-mode: lax
          files:
            - "${config-path}/train/**"
            - "${config-path}/model/**"
            - "${config-path}/relax/**"
            - "${config-path}/ilp/**"
            - "${config-path}/internal/methods/**"
            - "!$test"
          allow:
            - &train github.com/exalign/exalign/train
            - &model github.com/exalign/exalign/model
            - &relax github.com/exalign/exalign/relax
            - &ilp github.com/exalign/exalign/ilp
            - &methods github.com/exalign/exalign/internal/methods
            - *ground
            - *corpus
            - *proof
            - *viterbi3
            - *viterbi4
            - *am
            - *cuts
            - *algorithms
          deny: *higher
        jobs:
          list-mode: lax
          files:
            - "${config-path}/internal/jobs/**"
            - "!$test"
          allow:
            - github.com/exalign/exalign/internal/jobs
            - *ground
            - *corpus
            - *proof
            - *viterbi3
            - *viterbi4
            - *am
            - *cuts
            - *algorithms
            - *train
            - *model
            - *relax
            - *ilp
            - *methods
          deny: *higher
        # The checker of the audit's proofs shares no code with the searches.
        checker:
          list-mode: strict
          files: ["${config-path}/internal/algorithms/checker/**", "!$test"]
          allow: [$gostd, *proof]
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
