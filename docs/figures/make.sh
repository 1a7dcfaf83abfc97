#!/bin/sh
# Draws the figures of the README and the manual with the given simrun: `make figures`.
# It also writes the tables of studies.md.
set -eu

simrun=$1
figures=$(dirname "$0")
page=$figures/../studies.md
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for protocol in rendezvous courier express naive; do
	"$simrun" run quickstart --set algorithm.protocol=$protocol --set stop.time=7000 --no-plots --out "$work/$protocol" >/dev/null 2>&1
done
"$simrun" plot "$work/rendezvous" "$work/courier" "$work/express" "$work/naive" --y error --size two --out "$work/overlay" >/dev/null
cp "$work/overlay/error.png" "$figures/protocols.png"

for study in $("$simrun" list | awk '/^study-/ { print $1 }'); do
	"$simrun" sweep "$study" --out "$work/$study"
	if [ "$study" = study-noise ]; then # the drift shows only from close up
		"$simrun" plot "$work/$study" --y error --xscale log --xlim 30, --ylim 5e-5,3e-3 >/dev/null
	fi
	if [ "$study" = study-staleness ]; then
		"$simrun" plot "$work/$study" --x age_mean --figure time_to_tolerance_vs_age_mean >/dev/null
	fi
	# The page names STUDY.png for the time to tolerance, and STUDY.FIGURE.png for any other.
	for file in $(grep -o "$study\\.[a-z0-9_.-]*png" "$page"); do
		figure=${file#"$study".}
		[ "$figure" != png ] || figure=time_to_tolerance.png
		cp "$work/$study/$figure" "$figures/$file"
	done
done
"${GO:-go}" run ./checks/studies "$page" "$work"
