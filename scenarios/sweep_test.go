package scenarios

import "testing"

const study = ring + `
[algorithm]
protocol = "naive"

[sweep]
replicates = 3

[sweep.vary]
network.loss = [0, 1e-1]
"algorithm" = [{ name = "extra" }, { protocol = "courier" }]
network.latency = [2, { kind = "empirical", file = "delays.txt" }]
`

// cells returns the canonical form of every cell of a sweep.
func cells(t *testing.T, s *Scenario) []string {
	lists := [][]string{nil}
	sweep := s.Sweep()
	for k, key := range sweep.Keys {
		var longer [][]string
		for _, list := range lists {
			for _, value := range sweep.Values[k] {
				longer = append(longer, append(list[:k:k], key+"="+value))
			}
		}
		lists = longer
	}
	var texts []string
	for _, list := range lists {
		cell := must(s.With(list...))
		wantLines(t, build(t, cell).Warnings)
		texts = append(texts, string(cell.TOML()))
	}
	return texts
}

func TestASweepListsItsKeysInTheOrderOfTheFile(t *testing.T) {
	t.Chdir(folder(t, map[string]string{"sub/delays.txt": "1\n"}))
	wantEqual(t, "the sweep", parse(t, study, "sub").Sweep(),
		&Sweep{3, []string{"network.loss", "algorithm", "network.latency"}, [][]string{
			{"0", "0.1"}, {`{ name = "extra" }`, `{ protocol = "courier" }`}, {"2",
				`{ kind = "empirical", file = "sub/delays.txt" }`},
		}})
	wantEqual(t, "the sweep of a plain scenario", parse(t, ring, "").Sweep(), nil)
}

func TestTheSweepsTextRepeatsEveryCellElsewhere(t *testing.T) {
	s := parse(t, study, folder(t, sampleFiles), "seed=5", "sweep.vary.stop.rounds=[1, 2]")
	moved := must(Parse("other.toml", s.SweepTOML(), unpack(t, s.SweepInputs())))
	want := cells(t, s)
	wantEqual(t, "the number of cells", len(want), 16)
	wantEqual(t, "the list of cells", cells(t, moved), want)
	wantEqual(t, "the second text", string(moved.SweepTOML()), string(s.SweepTOML()))
}

func TestAnOverridePinsAVariedKeyOrWarnsThatItIsReplaced(t *testing.T) {
	s := parse(t, study, folder(t, sampleFiles), "network.loss=0.3", "algorithm.protocol=courier")
	wantEqual(t, "the list of keys", s.Sweep().Keys, []string{"algorithm", "network.latency"})
	wantLines(t, build(t, s).Warnings, "sweep.vary.algorithm: the sweep replaces this table")
}

func TestABadSweepIsRefusedOnLoading(t *testing.T) {
	for vary, want := range map[string]string{
		"'network.los' = [0]":                      `:5: sweep.vary."network.los": this key is unknown: did you mean loss?`,
		"'network.loss' = 0.1":                     "give a list of values",
		"'network.loss' = []":                      "is empty",
		"'network.loss' = [0, 0.0]":                "has the value 0 twice",
		"'network.loss' = [0,\n1.5]":               ":6: network.loss: the value 1.5 is not valid…in a run of the sweep",
		"algorithm = [{ nmae = 'extra' }]":         "did you mean name?",
		"'graph.file' = ['gone.txt']":              "gone.txt: the file cannot be read",
		"'graph.nodes' = [10, 1e9]":                "above the limit",
		"replicate = [1, 2]":                       "set sweep.replicates",
		"'stop.time' = [1]\nstop.time = [2]":       "already varied",
		"'stop.time' = [1]\nstop = [{rounds = 1}]": "swap the two lines",
	} {
		_, err := Parse("test.toml", []byte(ring+"[sweep.vary]\n"+vary), t.TempDir())
		wantErrors(t, err, want)
	}
}
