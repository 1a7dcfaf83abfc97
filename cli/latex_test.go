//go:build latex

package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The tutorial's own commands and files make its page.
func TestTheTutorialEndsInALaTeXPage(t *testing.T) {
	tutorial, err := os.ReadFile("../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(tutorial), "Put it in your paper")
	blocks := map[string]string{}
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(section, -1) {
		blocks[block[1]] += block[2]
	}
	script := `exec sh -e commands.sh
! stdout '(?i)warning|overfull'
! stderr 'warning|error'
exec pdftotext -layout page/page.pdf -
stdout 'probability p of losing a message'
stdout -count=3 'DIGing +0[.\d]* +step [\d.]+ +10/10 +[\d,.]+ \([\d,.]+ to [\d,.]+\)'
exec pdffonts page/page.pdf
! stdout 'Type 3'
` + "-- commands.sh --\n" + blocks["sh"] + "-- paper.toml --\n" + blocks["toml"] +
		"-- page/page.tex --\n" + blocks["latex"]
	path := filepath.Join(t.TempDir(), "tutorial.txtar")
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Files: []string{path}})
}
