package scenarios

import "github.com/dyksim/dyksim/algorithms/baselines"

var (
	gammaKey    = NumberKey{Name: "gamma", Range: Above(0).AtMost(2), Auto: true}
	alphaKey    = NumberKey{Name: "alpha", Range: Above(0).AtMost(1), Auto: true}
	compressKey = tableKey("compress",
		choiceKey("kind", "", baselines.TopK, baselines.RandK, baselines.QSGD).required(`"top_k"`),
		integerKey("k", 1, noLimit, 5).required("5"), integerKey("bits", 2, 16, 4)).orWord("none").added()
)

func (s *section) readCompressor(dim length) (c baselines.Compressor) {
	t := s.optionalTable(compressKey.name)
	if t == nil {
		return c
	}
	switch c.Kind = baselines.CompressorKind(t.choice("kind")); c.Kind {
	case "":
		return c
	case baselines.QSGD:
		c.Bits = t.count("bits")
	default:
		c.K = t.count("k")
		if dim.n > 0 && c.K >= dim.n {
			t.warn("no_compression", t.at("k"), "the value %d keeps all %d coordinates, so nothing is compressed: "+
				"give a smaller k", c.K, dim.n)
		}
	}
	t.warnOfUnread("on a compressor of kind " + string(c.Kind))
	return c
}
