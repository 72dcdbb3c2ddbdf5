version: "2"

run:
  timeout: 10m

linters:
  default: none
  enable:
    - depguard
    - errcheck
    - errorlint
    - forbidigo
    - gocritic
    - govet
    - ineffassign
    - misspell
    - nolintlint
    - revive
    - staticcheck
    - unconvert
    - unparam
    - unused

  settings:
    depguard:
      # These are the arrows of docs/architecture.md.
      # The rules bind the product; tests may build their fixtures with any package.
      rules:
        lua:
          files: ["$all", "!**/internal/deck/**"]
          deny:
            - { pkg: github.com/yuin/gopher-lua, desc: only internal/deck speaks Lua }
        terminal:
          files: ["$all", "!**/cmd/**", "!**/benchmarks/**"]
          deny:
            - { pkg: github.com/spf13/cobra, desc: only commands have flags }
            - { pkg: github.com/schollz/progressbar, desc: only commands draw progress }
        results:
          files: ["$all", "!$test", "!**/cmd/**", "!**/benchmarks/**", "!**/internal/output/results/**", "!**/internal/testing/decktest/**"]
          deny:
            - { pkg: example.com/fem/internal/output/results, desc: the command hands states to the writers }
            - { pkg: example.com/fem/internal/deck$, desc: nothing below the deck knows it }
        analysis:
          files:
            - "$all"
            - "!$test"
            - "!**/cmd/**"
            - "!**/benchmarks/**"
            - "!**/internal/output/results/**"
            - "!${base-path}/*.go" # package fem
            - "!**/internal/hook/**"
            - "!**/internal/analysis/**"
            - "!**/internal/testing/**"
          deny:
            - { pkg: example.com/fem/internal/analysis, desc: nothing below the analysis knows it }
        stage:
          files: ["**/internal/analysis/stage/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/analysis$, desc: the analysis runs the stages }
            - { pkg: example.com/fem/internal/analysis/restart, desc: a stage sees only its Checkpoints }
            - { pkg: example.com/fem/internal/analysis/post, desc: a stage makes no query }
        restart:
          files: ["**/internal/analysis/restart/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/analysis$, desc: the analysis hands it a History and a Store }
            - { pkg: example.com/fem/internal/analysis/post, desc: checkpoints hold no derived field }
        views:
          files: ["**/internal/analysis/post/**", "**/internal/analysis/diagnose/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/analysis, desc: they read the model alone }
            - { pkg: example.com/fem/internal/discrete/system, desc: they solve nothing }
        nonlinear:
          files: ["**/internal/nonlinear/**", "!$test"]
          list-mode: lax
          allow:
            - example.com/fem/internal/nonlinear
            - example.com/fem/internal/algebra/vector
            - example.com/fem/internal/base/memory
          deny:
            - { pkg: example.com/fem, desc: it knows no mechanics }
        terms:
          files: ["**/internal/physics/**", "!$test"]
          list-mode: lax
          allow:
            - example.com/fem/internal/physics/finite
          deny:
            - { pkg: example.com/fem/internal/physics, desc: the terms do not know one another }
        discrete:
          files: ["**/internal/discrete/**", "!$test"]
          list-mode: lax
          allow:
            - example.com/fem/internal/physics/finite
          deny:
            - { pkg: example.com/fem/internal/physics, desc: the system knows terms only by their interface }
        below-system:
          files: ["**/internal/discrete/dof/**", "**/internal/discrete/constraint/**", "**/internal/discrete/model/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/discrete/system, desc: the system is built on these }
            - { pkg: example.com/fem/internal/nonlinear, desc: they solve nothing }
        below-model:
          files: ["**/internal/discrete/dof/**", "**/internal/discrete/constraint/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/discrete/model, desc: they know no material }
        model:
          files: ["**/internal/discrete/model/**", "**/internal/discrete/dof/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/discrete/constraint, desc: a stage lays its constraints on a model }
            - { pkg: example.com/fem/linsolve, desc: they know no solver }
        leaves:
          files: ["**/assembly/**", "**/bc/**", "**/mesh/**", "**/linsolve/**", "**/stability/**", "**/io/**", "**/internal/algebra/**", "**/internal/base/**", "**/internal/files/**", "**/internal/physics/finite/**", "!$test"]
          deny:
            - { pkg: example.com/fem/internal/discrete/dof, desc: the middle layer is built on these }
            - { pkg: example.com/fem/internal/discrete/constraint, desc: the middle layer is built on these }
            - { pkg: example.com/fem/internal/discrete/model, desc: the middle layer is built on these }
            - { pkg: example.com/fem/internal/discrete/system, desc: the middle layer is built on these }
            - { pkg: example.com/fem/internal/nonlinear, desc: the middle layer is built on these }
        petsc:
          files: ["$all", "!**/cmd/**"]
          deny:
            - { pkg: example.com/fem/internal/mpi/petsc, desc: only the command links C }
        constitutive:
          files: ["**/constitutive/**", "!$test"]
          list-mode: lax
          allow:
            - example.com/fem/constitutive
            - example.com/fem/tensor
            - example.com/fem/internal/base/spectral
            - example.com/fem/internal/base/suggest
          deny:
            - { pkg: example.com/fem, desc: a material law knows no mesh and no solver }
        algebra:
          files:
            - "**/linsolve/**"
            - "**/internal/algebra/**"
            - "**/internal/mpi/petsc/**"
            - "!$test"
          deny:
            - { pkg: example.com/fem/assembly, desc: linear algebra knows no mechanics }
            - { pkg: example.com/fem/bc, desc: linear algebra knows no mechanics }
            - { pkg: example.com/fem/constitutive, desc: linear algebra knows no mechanics }
            - { pkg: example.com/fem/internal/discrete/element, desc: linear algebra knows no mechanics }
            - { pkg: example.com/fem/io, desc: linear algebra knows no mechanics }
            - { pkg: example.com/fem/mesh, desc: linear algebra knows no mechanics }
        geometry:
          files: ["**/mesh/**", "**/internal/discrete/element/**", "**/internal/files/meshfile/**", "**/io/**", "!$test"]
          deny:
            - { pkg: example.com/fem/assembly, desc: meshes and their files lie below the assembly }
            - { pkg: example.com/fem/bc, desc: meshes and their files lie below the conditions }
            - { pkg: example.com/fem/constitutive, desc: meshes and their files know no material }
            - { pkg: example.com/fem/linsolve, desc: meshes and their files know no solver }
        conditions:
          files: ["**/bc/**", "!$test"]
          deny:
            - { pkg: example.com/fem/assembly, desc: the assembly reads the conditions }
            - { pkg: example.com/fem/linsolve, desc: conditions know no solver }

    errcheck:
      exclude-functions:
        # Messages for people; a closed terminal must not end a run.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln

    forbidigo:
      analyze-types: true
      forbid:
        - { pattern: '^(fmt\.Print(f|ln)?|print|println)$', msg: only commands print }
        - { pattern: '^os\.Std(out|err)$', msg: only commands print }
        - { pattern: '^log\.(Print|Fatal|Panic)(f|ln)?$', msg: only commands print or exit }
        - { pattern: '^os\.Exit$', msg: only commands exit }

    govet:
      enable: [nilness, sortslice, unusedwrite]

    nolintlint:
      require-explanation: true
      require-specific: true

  exclusions:
    generated: strict
    rules:
      - path: (^|/)(cmd|benchmarks|gen)/|_test\.go$
        linters: [forbidigo]
      # What is deprecated for users as the solver's plumbing is still what the solver is built on.
      - text: "SA1019: .* is deprecated: This is the solver's plumbing"
        linters: [staticcheck]
      # avo is written to be dot-imported, so that a generator reads as assembly.
      - source: '\. "github\.com/mmcloughlin/avo/'
        linters: [revive]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
