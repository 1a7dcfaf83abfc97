package scenarios

import (
	"strings"
	"testing"

	"github.com/dyksim/dyksim/events"
)

func TestRoundingAndNoiseAreReadForEachLink(t *testing.T) {
	world := setUp(t, ring, "network.quantize={step=0.5,stochastic=true}", "network.noise=0.1",
		`network.override=[{edges=[[0,1]],quantize="none"},{edges=[[1,2]],noise=0},{edges=[[2,3]],quantize={step=2}}]`).World
	var quantizers []events.Quantizer
	var noises []float64
	for _, o := range append(world.LinkOverrides, events.LinkOverride{Link: world.Link}) {
		quantizers, noises = append(quantizers, o.Link.Quantize), append(noises, o.Link.Noise)
	}
	wantEqual(t, "the rounding", quantizers,
		[]events.Quantizer{{}, {Step: 0.5, Stochastic: true}, {Step: 2}, {Step: 0.5, Stochastic: true}})
	wantEqual(t, "the noise", noises, []float64{0.1, 0, 0.1, 0.1})
}

func TestAnExactNetworkWritesNeitherKeyAndABadValueIsRefused(t *testing.T) {
	s := parse(t, ring, "")
	if text := string(s.TOML()); strings.Contains(text, "quantize") || strings.Contains(text, "noise") {
		t.Errorf("the scenario is\n%s", text)
	}
	for override, mistake := range map[string]string{
		"network.noise=-1":                 "0 or more",
		"network.quantize=0.1":             "{ step = 0.001 }",
		"network.quantize.step=inf":        "finite",
		"network.quantize.stochastic=true": "step: this key is missing",
	} {
		_, err := s.With(override)
		wantErrors(t, err, mistake)
	}
}

func TestAToleranceOnAGapThatNoiseMayDefeatIsWarnedOf(t *testing.T) {
	const noisy = "graph = { kind = 'ring', nodes = 4 }\nproblem.dim = 1\nnetwork.noise = 0.1\nstop.tolerance = 1e-6"
	for warning, overrides := range map[string][]string{
		"cross 0": {"stop.time=9", "stop.on=gap"},
		"":        nil,
	} {
		if got := strings.Join(setUp(t, noisy, overrides...).Warnings, ""); !strings.Contains(got, warning) ||
			(got == "") != (warning == "") {
			t.Errorf("with %q the warnings are %q", overrides, got)
		}
	}
}
