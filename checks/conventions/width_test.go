package conventions

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

// A column is one rune, so a tab counts as one.
func TestNoGoLineIsWiderThan120Columns(t *testing.T) {
	const widest = 120
	files := 0
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") && entry.Name() != ".ci":
			return filepath.SkipDir // such as .git, or a cache with other people's code
		case entry.IsDir() || filepath.Ext(path) != ".go":
			return nil
		}
		source, err := os.ReadFile(path)
		for i, line := range strings.Split(string(source), "\n") {
			if width := utf8.RuneCountInString(strings.TrimSuffix(line, "\r")); width > widest {
				t.Errorf("%s:%d is %d columns wide: wrap it within %d", path, i+1, width, widest)
			}
		}
		files++
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if files == 0 {
		t.Fatalf("there are no Go files under %s", root)
	}
}
