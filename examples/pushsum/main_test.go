package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/dyksim/dyksim/results"
)

func TestPushSumFindsTheMeanAndGetsItsFigures(t *testing.T) {
	dir := t.TempDir()
	os.Args = []string{"pushsum", "lossy-ring.toml", dir}
	main()
	result, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	for i, x := range result.Estimates {
		if !(math.Abs(x[0]-4.5) <= 1e-6) {
			t.Errorf("node %d ends at %v, want 4.5", i, x)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "report.html")); err != nil {
		t.Error(err)
	}
}
