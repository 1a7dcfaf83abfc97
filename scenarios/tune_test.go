package scenarios

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const ringOfFour = "graph = { kind = 'ring', nodes = 4 }\n"

func TestEveryNumericKeyOfEveryAlgorithmCanBeTuned(t *testing.T) {
	variants := []string{"mode = 'scheduled', schedule = 'blocks',", ""}
	for _, protocol := range protocolKey.options {
		variants = append(variants, "protocol = '"+protocol+"',")
	}
	for _, kind := range algorithmKinds {
		for _, k := range kind.Keys {
			_, isNumber := k.(NumberKey)
			_, isInteger := k.(IntegerKey)
			name := k.shape().name
			if kind.oneNode || !isNumber && !isInteger && name != retireKey.name {
				continue
			}
			tunes := func(variant string) bool {
				s, err := Parse("t.toml",
					fmt.Appendf(nil, "%salgorithm = { name = '%s', %s %s = 'tune' }", ringOfFour, kind.Name, variant, name), "")
				if err != nil || s.Tuning() == nil {
					return false
				}
				key := s.Tuning().Keys[0]
				untuned, err := s.Untuned()
				return key.Name == name && key.Whole == isInteger && err == nil && untuned.Tuning() == nil
			}
			if !slices.ContainsFunc(variants, tunes) {
				t.Errorf("%s of %s cannot be tuned", name, kind.Name)
			}
		}
	}
}

func TestTuningIsRefusedWhereItCannotWork(t *testing.T) {
	for text, want := range map[string]string{
		"network.loss = 'tune'": "t.toml:2: network.loss: " +
			"the value is \"tune\", but only the keys of [algorithm]",
		"algorithm.protocol = 'tune'":                                  "give one of rendezvous",
		"algorithm = { name = 'extra', step = { tune = [1, 0.1] } }":   "with 0 < from < to",
		"algorithm = { name = 'extra', step = { tune = [0, 1] } }":     "with 0 < from < to",
		"algorithm = { name = 'extra', step = { tune = 3 } }":          "give { tune = [from, to] }",
		"algorithm = { name = 'admm', relaxation.tune = [0.5, 2] }":    "each end must be a number above 0 and at most 1",
		"algorithm.cuts.tune = [1, 2.5]":                               "each end must be a whole number from 1 to 1000",
		"sweep.tune.cost = 'error'":                                    "give one of time, messages",
		"sweep.vary.algorithm = [{ name = 'extra', step.tune = [1] }]": "(in a run of the sweep)",
		"algorithm = { name = 'extra', step = 'tune' }": "t.toml:2: algorithm.step: " +
			"the value is \"tune\", but only a sweep can search",
	} {
		s, err := Parse("t.toml", []byte(ringOfFour+text), "")
		if err == nil {
			_, err = s.Build()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestAKeyLeftToTuningIsNotCheckedAsIfItWereZero(t *testing.T) {
	if _, err := Parse("t.toml", []byte(ringOfFour+"problem = { lambda = 0, function = [{ kind = 'random_quadratic' }] "+
		"}\nalgorithm.proximal = 'tune'"), ""); err != nil {
		t.Error(err)
	}
}
