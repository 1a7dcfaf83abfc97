package scenarios

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestAnOverrideIsToldHowItShouldHaveBeenWritten(t *testing.T) {
	for typed, fixed := range map[string]string{
		"algorithm=admm":              "algorithm.name=admm",
		"algorithm=courier":           "algorithm.protocol=courier",
		"network.loss=[0, 0.1]":       "sweep.vary.network.loss=[0, 0.1]",
		"network.loss=0,0.1":          "sweep.vary.network.loss=[0, 0.1]",
		"algorithm.name=[admm,extra]": `sweep.vary.algorithm.name=["admm", "extra"]`,
	} {
		_, err := Parse("test.toml", []byte(ring), "", typed)
		wantErrors(t, err, "write --set …"+fixed)
		parse(t, ring, "", fixed)
	}
}

func TestNoRewriteIsOfferedThatWouldFailToo(t *testing.T) {
	for _, typed := range []string{"algorithm=xyzzy", "network.loss=[0, 7]", "stop=3"} {
		if _, err := Parse("test.toml", []byte(ring), "", typed); err == nil || strings.Contains(err.Error(), "write --set") {
			t.Errorf("%s: got %v", typed, err)
		}
	}
}

func TestAWordWithoutQuotesIsShownWithThem(t *testing.T) {
	for text, fix := range map[string]string{
		"[graph]\nkind = ring":                                        `as in kind = "ring"`,
		"graph = { nodes = 1e1, kind = star }":                        `as in kind = "star"`,
		"name = 'a = b'\nrecord = { estimates = true, every = step }": `as in every = "step"`,
		"sweep.vary.algorithm.name = ['admm', extra]":                 `as in "extra"`,
	} {
		_, err := Parse("test.toml", []byte(text), "")
		wantErrors(t, err, fix)
	}
}

func TestAKeyIsSuggestedOnlyIfItIsNear(t *testing.T) {
	for key, want := range map[string]string{
		"problem.xyzzy": "this key is unknown: the keys here are dim,",
		"problem.sum":   "this key is unknown: the keys here are dim,",
		"problem.dims":  "this key is unknown: did you mean dim?",
		"stop.tol":      "this key is unknown: did you mean tolerance?",
		"stop.header":   "this key is unknown: the keys here are rounds,",
	} {
		_, err := Parse("test.toml", []byte(ring), "", key+"=1")
		wantErrors(t, err, want)
	}
}

func TestANameWithoutItsEndingIsToldOfTheFile(t *testing.T) {
	name := filepath.Join(folder(t, map[string]string{"q.toml": ring}), "q")
	_, err := Load(name)
	wantErrors(t, err, "did you mean "+name+".toml?")
}
