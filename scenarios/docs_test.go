package scenarios

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func reference(t *testing.T) string {
	var pages strings.Builder
	for _, name := range []string{"scenarios.md", "problems.md", "files.md"} {
		text, err := os.ReadFile("../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		pages.Write(text)
	}
	return strings.ReplaceAll(pages.String(), "\r\n", "\n")
}

func TestTheReferenceNamesEveryKeyAndKind(t *testing.T) {
	names := slices.Concat(functionNames(), algorithmNames(), delayKinds)
	for _, k := range declaredKeys() {
		names = append(names, k.name)
	}
	text := reference(t)
	for _, name := range names {
		if !strings.Contains(text, "`"+name+"`") && !strings.Contains(text, "`["+name+"]`") {
			t.Errorf("%s is not described", name)
		}
	}
}
