package wording

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestCommandQuotesOnlyWhatNeedsIt(t *testing.T) {
	got := Command("simrun", "run", "my study.toml", "--set", "network.loss=0.1", "")
	if want := `simrun run 'my study.toml' --set network.loss=0.1 ''`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAShellReadsBackTheSameArguments(t *testing.T) {
	sh, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("no POSIX shell on PATH")
	}
	args := []string{
		"a b", "", "it's", `"q"`, "$HOME", "`echo x`", "$(echo x)", "*", "~", "a;b", "a\nb",
		"a\n", `\`, "#", "=x", "{a,b}", "é",
	}
	out, err := exec.Command(sh, "-c", Command(append([]string{"printf", `%s\0`}, args...)...)).Output()
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); !slices.Equal(got, args) {
		t.Errorf("the shell read %q, want %q", got, args)
	}
}
