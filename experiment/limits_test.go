package experiment_test

import (
	"strings"
	"testing"

	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// pair takes a step on both nodes in each round, and sends two messages of three values.
const pair = `graph = { kind = "path", nodes = 2 }
problem = { dim = 3, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
algorithm.mode = "scheduled"`

func TestABudgetEndsTheRunWithTheEventThatUsesItUp(t *testing.T) {
	// Each lasts beyond the 1,000 rounds that a run without a limit gets.
	for key, want := range map[string]float64{"node_steps": 5001, "messages": 5002, "values_sent": 15006} {
		budget := map[bool]string{false: "=5001", true: "=15001"}[key == "values_sent"]
		run := runText(t, pair, "stop."+key+budget)
		wantStatus(t, run, results.Limit)
		if s := run.Summary; s.Final[key] != want || !strings.Contains(s.Outcome, "stop."+key) {
			t.Errorf("%s ends at %v, want %v. %s", key, s.Final[key], want, s.Outcome)
		}
	}
	if s := runText(t, pair, "stop={rounds=7,messages=5001,node_steps=inf}").Summary; s.Rounds != 7 {
		t.Errorf("the first limit reached must end the run. %s", s.Outcome)
	}
}

func TestABudgetThatCannotEndARunIsRefused(t *testing.T) {
	for _, text := range []string{
		pair + "\nstop.messages = 0", pair + "\nstop.node_steps = 1.5",
		"graph = { kind = 'path', nodes = 1 }\nstop.messages = 5",
	} {
		if _, err := scenarios.Parse("test.toml", []byte(text), "."); err == nil ||
			!strings.Contains(err.Error(), "stop") {
			t.Errorf("%s: the error is %v", text, err)
		}
	}
}

func TestABudgetOfCallsEndsOnlyARunThatMakesThem(t *testing.T) {
	const quadratics = "graph = { kind = 'path', nodes = 2 }\nproblem.function = [{ kind = 'random_quadratic' }]"
	for key, access := range map[string]string{"gradients": "subgradient", "proxes": "prox"} {
		s := runText(t, quadratics, "algorithm.access="+access, "stop."+key+"=9001").Summary
		if s.Final[key] != 9001 || !strings.Contains(s.Outcome, "stop."+key) {
			t.Errorf("%s ends at %v, want 9001. %s", key, s.Final[key], s.Outcome)
		}
	}
	run := runText(t, quadratics, "stop.gradients=9001")
	wantWarning(t, run, "makes no use of stop.gradients")
	if rounds := run.Summary.Rounds; rounds < 1000 || rounds > 2000 {
		t.Errorf("a budget that is never drawn on ended the run after %d rounds", rounds)
	}
	if s := runText(t, quadratics, "stop={gradients=9001, time=20000}").Summary; s.Time != 20000 {
		t.Errorf("beside a time limit it must do no harm. %s", s.Outcome)
	}
}
