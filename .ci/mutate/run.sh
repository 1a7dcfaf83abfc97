#!/bin/bash
# Changes one operator at a time in the given packages or files, with gremlins, and
# lists the mutants that their own package's tests let live.
#
# AGAIN=1 tries only what the earlier runs did not kill. WORKERS sets how many at once.
# bin/mutants.log shows how far a package has got.
set -euo pipefail

gremlins=github.com/go-gremlins/gremlins/cmd/gremlins@v0.6.0

cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# These are for the stand-in for go, beside this file.
REAL_GO=$(command -v "${GO:-go}")
export REAL_GO KILLED=$PWD/bin/killed-mutants ORIGINAL SLOW QUICK_SECONDS ALL_SECONDS
[ -n "${AGAIN:-}" ] || rm -rf "$KILLED"
mkdir -p "$KILLED"
GOBIN=$work "$REAL_GO" install "$gremlins"

# time_limit runs the original's tests, and prints the seconds of processor time
# after which a mutant is taken to hang: twice as many, and some more.
time_limit() {
	local TIMEFORMAT='%U %S' LC_ALL=C
	if ! (cd "$ORIGINAL" && time "$work/test" "$@" >"$work/log" 2>&1) 2>"$work/time"; then
		cat "$work/log" >&2
		echo "mutate: the tests of $package fail without any mutant: fix that first" >&2
		exit 1
	fi
	awk '{ print int(2 * ($1 + $2) + 1.5) }' "$work/time"
}

for target; do
	package=$target others=()
	if [ -f "$target" ]; then
		package=$(dirname "$target")
		for file in "$package"/*.go; do
			[ "$file" -ef "$target" ] || others+=(--exclude-files "^$(basename "$file")\$")
		done
	fi
	ORIGINAL=$(cd "$package" && pwd)

	"$REAL_GO" test -c -o "$work/test" "$ORIGINAL"
	ALL_SECONDS=$(time_limit -test.v)
	SLOW=$(awk -F '[ (]+' '/^--- PASS/ && $4 + 0 > 0.15 { printf "^%s$|", $3 }' "$work/log")'^$'
	QUICK_SECONDS=$(time_limit -test.skip "$SLOW")

	# Inverted negatives would only repeat the arithmetic mutants.
	PATH=$PWD/.ci/mutate:$PATH "$work/gremlins" unleash "./$package" --exclude-files / ${others[@]+"${others[@]}"} \
		--workers "${WORKERS:-1}" --timeout-coefficient 1000000 --invert-negatives=false \
		--invert-assignments --invert-bitwise --invert-bwassign --invert-logical --invert-loopctrl |
		tee bin/mutants.log |
		LC_ALL=C awk -v target="$target" -v package="${package%/}" '
			$1 == "KILLED" { killed++ }
			$1 == "LIVED" {
				lived++
				split($4, at, ":")
				file = package "/" at[1]
				for (n = 0; n < at[2]; n++) getline line <file
				close(file)
				print package "/" $4 ": " tolower($2) ": " trim(substr(line, 1, at[3] - 1) "‸" substr(line, at[3]))
			}
			END { printf "%s: %d of %d mutants killed\n", target, killed, killed + lived }
			function trim(s) { sub(/^\t+/, "", s); return s }'
done
