#!/bin/sh
# Builds an archive of simrun with its manual in dist/ for each OS/ARCH given.
set -eu

version=$(${GO:-go} run ./cmd/simrun --version | sed 's/.* //')
for platform in "$@"; do
	os=${platform%/*} arch=${platform#*/}
	name=dyksim-$version-$os-$arch
	rm -rf "dist/$name"
	mkdir -p "dist/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch ${GO:-go} build -trimpath -ldflags '-s -w' -o "dist/$name/" ./cmd/simrun
	cp -R README.md LICENSE docs "dist/$name"
	# Windows 10 and later open .tar.gz too.
	tar -C dist -czf "dist/$name.tar.gz" "$name"
	rm -r "dist/$name"
	echo "dist/$name.tar.gz"
done
