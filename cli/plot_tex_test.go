package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyAVeryLargeTeXFigureGetsAWarning(t *testing.T) {
	var files []string
	for name, size := range map[string]int{"large.tex": 4e6, "small.tex": 2e6, "large.svg": 4e6} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, make([]byte, size), 0o666); err != nil {
			t.Fatal(err)
		}
		files = append(files, path)
	}
	if got := texWarnings(files); len(got) != 1 || !strings.Contains(got[0], "large.tex has") {
		t.Errorf("the warnings are %q", got)
	}
}
