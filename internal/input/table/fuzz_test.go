package table

import (
	"math"
	"slices"
	"testing"
)

// fuzz tries a reader on any text, with options taken from a byte's bits.
func fuzz(f *testing.F, seeds []fileCase, try func(t *testing.T, text string, o Options)) {
	for i, c := range seeds {
		f.Add(c.text, byte(0), "")
		f.Add(c.text, byte(37*i), "1")
	}
	f.Fuzz(func(t *testing.T, text string, bits byte, column string) {
		o := Options{
			Header:         []*bool{nil, nil, yes, no}[bits&3],
			Decimal:        []string{"", "", ".", ","}[bits>>2&3],
			DropIncomplete: bits&16 != 0,
		}
		switch bits >> 5 {
		case 1:
			o.Target = column
		case 2:
			o.Columns = []string{column, "0"}
		case 3:
			o.Drop = []string{column}
		}
		try(t, text, o)
	})
}

func isNotFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
func isNoDelay(x float64) bool   { return x < 0 || math.IsInf(x, 0) }

func FuzzReadDataset(f *testing.F) {
	fuzz(f, slices.Concat(datasetForms, badDatasets), func(t *testing.T, text string, o Options) {
		d, err := ReadDataset("f", text, o)
		if err != nil {
			return
		}
		if d.Rows < 1 || d.Cols < 1 || len(d.Target) != d.Rows || len(d.Start) != d.Rows+1 ||
			d.Start[d.Rows] != len(d.Value) ||
			slices.Contains(d.Value, 0) || slices.ContainsFunc(slices.Concat(d.Value, d.Target), isNotFinite) {
			t.Fatalf("malformed: %+v", d)
		}
		for r := range d.Rows {
			previous := int32(-1)
			for _, index := range d.Index[d.Start[r]:d.Start[r+1]] {
				if index <= previous || int(index) >= d.Cols {
					t.Fatalf("row %d is malformed: %+v", r, d)
				}
				previous = index
			}
		}
	})
}

func FuzzReadMatrix(f *testing.F) {
	fuzz(f, matrices, func(t *testing.T, text string, o Options) {
		matrix, err := readCells("f", text, o)
		malformed := func(row []float64) bool { return len(row) != len(matrix) || slices.ContainsFunc(row, isNoDelay) }
		if err == nil && (len(matrix) == 0 || slices.ContainsFunc(matrix, malformed)) {
			t.Fatalf("malformed: %v", matrix)
		}
	})
}

func FuzzReadSamples(f *testing.F) {
	fuzz(f, samples, func(t *testing.T, text string, o Options) {
		got, err := readValues("f", text, o)
		if err == nil && (len(got) == 0 || slices.ContainsFunc(got, isNoDelay) || slices.ContainsFunc(got, isNotFinite)) {
			t.Fatalf("malformed: %v", got)
		}
	})
}
