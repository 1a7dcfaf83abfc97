package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/internal/wording"
)

// defaultFolder returns out/NAME. It shortens the name and replaces special characters, so that it is one safe element
// of a path.
func defaultFolder(name string) string {
	const longest = 60
	safe := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.' {
			return r
		}
		return '-'
	}, name))
	name = strings.Trim(string(safe[:min(len(safe), longest)]), "-.")
	if name == "" {
		name = "run"
	}
	return filepath.Join("out", name)
}

// unusedFolder returns the default folder, with a number appended if that already exists.
func unusedFolder(name string) string {
	base := defaultFolder(name)
	for dir, n := base, 2; ; dir, n = base+"-"+strconv.Itoa(n), n+1 {
		if _, err := os.Lstat(dir); err != nil {
			return dir
		}
	}
}

// printable replaces control characters, so that text from a user's files cannot send commands to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func printResult(cmd *cobra.Command, text string) error {
	_, err := io.WriteString(cmd.OutOrStdout(), printable(text))
	return err
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, w := range warnings {
		cmd.PrintErrln("warning:", printable(w))
	}
}

// describeSize returns a phrase such as "8 nodes, 10 edges, m = 4".
func describeSize(nodes, edges int, directed bool, dim int) string {
	edge := "edge"
	if directed {
		edge = "one-way edge"
	}
	return fmt.Sprintf("%s, %s, m = %d", wording.Counted(nodes, "node"), wording.Counted(edges, edge), dim)
}
