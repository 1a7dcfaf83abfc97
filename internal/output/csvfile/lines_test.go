package csvfile

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func randomText(r *rand.Rand, alphabet string, longest int) string {
	text := make([]byte, r.IntN(longest+1))
	for i := range text {
		text[i] = alphabet[r.IntN(len(alphabet))]
	}
	return string(text)
}

func TestPlainLinesAreReadAsEncodingCSVReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		text := randomText(r, "ab ,,;\n\n", 20)
		plain, quoted := plainLines(text, ','), quotedLines(text, ',')
		for {
			got, gotLine, gotErr := plain()
			want, wantLine, wantErr := quoted()
			if !slices.Equal(got, want) || gotLine != wantLine || gotErr != wantErr {
				t.Fatalf("%q gives %q on line %d (%v), want %q on line %d (%v)",
					text, got, gotLine, gotErr, want, wantLine, wantErr)
			}
			if wantErr != nil {
				break
			}
		}
	}
}

func TestNumbersAreReadAsStrconvReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		cell := randomText(r, "01234567890123456789012345678999...-/:", 20)
		got, gotErr := parseFloat(cell)
		want, wantErr := strconv.ParseFloat(cell, 64)
		if cell != "" && (math.Float64bits(got) != math.Float64bits(want) || (gotErr == nil) != (wantErr == nil)) {
			t.Fatalf("%q is read as %v (%v), want %v (%v)", cell, got, gotErr, want, wantErr)
		}
	}
}
