// Package version names the build, for --version and for result folders.
package version

import (
	"runtime/debug"
	"sync"
)

// Release is the version of the source.
const Release = "1.0.0"

// String returns the release and, where the build recorded it, the commit.
var String = sync.OnceValue(func() string {
	var commit, modified string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/dyksim/dyksim" {
		for _, s := range info.Settings {
			switch {
			case s.Key == "vcs.revision":
				commit = "+" + s.Value[:min(len(s.Value), 12)]
			case s.Key == "vcs.modified" && s.Value == "true":
				modified = ".modified"
			}
		}
	}
	return Release + commit + modified
})
