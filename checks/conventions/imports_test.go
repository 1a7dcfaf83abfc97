package conventions

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var outsideTheLibrary = regexp.MustCompile(`^(examples|checks)/|(^|/)internal/`)

// The top-level internal folder holds low layers only, so nothing in it may depend on these packages, even indirectly.
var aboveSharedInternals = []string{"scenarios", "results", "metrics", "problem", "events"}

func TestPackagesImportOnlyFromTheRowsAboveThem(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(root, "docs", "architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	table, _, _ := strings.Cut(string(page), "\n## ")
	rows := map[string]int{}
	for row, m := range regexp.MustCompile("(?m)^\\| (`.*?`) \\|").FindAllStringSubmatch(table, -1) {
		for name := range strings.SplitSeq(m[1], ", ") {
			rows[strings.Trim(name, "`")] = row
		}
	}
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	list.Dir = root
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(output), "github.com/dyksim/dyksim/", "")) {
		names := strings.Fields(line)
		own, listed := rows[names[0]]
		if !listed && !outsideTheLibrary.MatchString(names[0]) {
			t.Errorf("%s is not in the table", names[0])
		}
		for _, imported := range names[1:] {
			if strings.HasPrefix(names[0], "internal/") && slices.Contains(aboveSharedInternals, imported) {
				t.Errorf("%s depends on %s: move it under the package that uses it", names[0], imported)
			}
			if row, ours := rows[imported]; listed && ours && row >= own {
				t.Errorf("%s depends on %s, which is not above it", names[0], imported)
			}
		}
	}
}
