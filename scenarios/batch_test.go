package scenarios

import (
	"strings"
	"testing"
)

// The order of the keys is part of a run's hash.
func TestAProgramsOwnBatchKeyKeepsItsMeaningAndItsPlace(t *testing.T) {
	own, kind := NumberKey{Name: "batch", Default: 0.5}, mine
	kind.Keys, kind.Accepts.Batch = []Key{rate, own, inner}, true
	wantError(t, register(t, kind), "batch is already taken")
	kind.Accepts.Batch = false
	mustRegister(t, kind)
	s := parse(t, ring+"[algorithm]\nname = 'mine'", "")
	if a := build(t, s).Algorithm; a.Batch != 0 || own.In(a.Keys) != 0.5 ||
		!strings.Contains(string(s.TOML()), "rate = 0.5\nbatch = 0.5\ninner = 2") {
		t.Errorf("the algorithm is %+v, with the text\n%s", a, s.TOML())
	}
}
