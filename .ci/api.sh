#!/usr/bin/env bash
# Checks that Go programs written against the last release still compile.
#
#   .ci/api.sh              compares the exported API with the baseline, .ci/release.api
#   .ci/api.sh renew COMMIT writes the baseline from a release; commit it when you tag one
#
# The baseline is apidiff's export data, so the check needs no history. It is that of c97dc1e.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

readonly module=example.com/fem baseline=$PWD/.ci/release.api
# The baseline's format belongs to this version: renew it when the version changes.
readonly apidiff_version=v0.0.0-20261211212107-2c960c75c82f

# apidiff knows a type by its import path, so it reports one whose internal package has moved.
# No program outside the module can spell that path, so none can break. The baseline is
# therefore written with these packages at their present paths, and nothing is waived.
readonly moved=(
	# mesh.Type is an alias of element.Type, and programs name it only so.
	internal/element internal/discrete/element
	# assembly.NewBodyWithin and bc.Schedule.Within take a *partition.Part. Nothing public
	# returns one, so a program can pass only nil.
	internal/partition internal/mpi/partition
)

export GOFLAGS=-trimpath
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
GOBIN=$scratch go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"

renew() {
	local i old new
	mkdir "$scratch/release"
	git archive "$1" | tar -x -C "$scratch/release"
	cd "$scratch/release"
	for ((i = 0; i < ${#moved[@]}; i += 2)); do
		old=${moved[i]} new=${moved[i + 1]}
		[[ -d $old ]] || continue
		mkdir -p "$(dirname "$new")"
		mv "$old" "$new"
		find . -name '*.go' -exec sed -i -E "s#\"$module/$old([/\"])#\"$module/$new\\1#" {} +
	done
	# Packages that no public one imports would only make the file larger.
	go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/ | xargs go list -deps -f '{{.Dir}}' | sort >"$scratch/needed"
	go list -f '{{.Dir}}' ./... | sort | comm -23 - "$scratch/needed" | while read -r unused; do rm "$unused"/*.go; done
	"$scratch/apidiff" -m -w "$baseline" "$module"
}

check() {
	"$scratch/apidiff" -m -incompatible -allow-internal "$baseline" "$module" >"$scratch/changes"
	# Internal packages may change, but for the types that package mesh exports by an alias.
	awk -v internal="^- ([.]|package $module)/internal/" \
		'$0 !~ internal || /^- [.]\/internal\/discrete\/element[.](\(\*)?(Type|Formulation)[.:)]/' "$scratch/changes" >"$scratch/breaks"
	if [[ -s $scratch/breaks ]]; then
		cat "$scratch/breaks" >&2
		echo "FAIL: these changes break programs written against the last release" >&2
		exit 1
	fi
	echo "the exported API is compatible with the last release's"
}

case "$#:${1:-}" in
0:) check ;;
2:renew) renew "$2" ;;
*)
	echo "usage: .ci/api.sh [renew COMMIT]" >&2
	exit 2
	;;
esac
