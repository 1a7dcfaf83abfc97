package experiment_test

import "testing"

func TestARunGetsANoteWhenItsTimeHangsOnTheLatencysLastDigits(t *testing.T) {
	const text = `graph = { kind = "grid", nodes = 6 }
		problem = { dim = 2, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
		stop.tolerance = 1e-6`
	const random = "compute.delay={kind='exponential',mean=1}"
	for _, overrides := range [][]string{
		{"algorithm.name=admm"},
		{"algorithm.name=admm", "compute.delay=0.5"},
		{"algorithm.name=admm", "compute.delay=0.7"},
		{"algorithm.name=admm", "compute.delay=1000"},
		{"algorithm.name=admm", random},
		{"algorithm.protocol=courier"},
		{"algorithm.protocol=courier", random},
		{"algorithm.protocol=rendezvous"},
		{"algorithm.name=extra"},
		{"algorithm.name=extra", "network.loss=0.3"},
		{"algorithm.name=diging", "compute.override=[{nodes=[0],delay=2}]"},
	} {
		var times []float64
		var noted []bool
		for _, latency := range []string{"0.999", "1", "1.001"} {
			summary := runText(t, text, append(overrides, "network.latency="+latency)...).Summary
			times, noted = append(times, summary.Time), append(noted, mentions(summary.Notes, "very sensitive"))
		}
		jumps := times[2] > 1.2*times[0]
		if noted[0] != jumps || noted[1] != jumps || noted[2] != jumps {
			t.Errorf("%v: latencies just under, at and over 1 take %v, and are noted: %v", overrides, times, noted)
		}
	}
}
