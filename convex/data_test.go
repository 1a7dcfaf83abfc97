package convex

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

func table(t *testing.T, cols int, cells, target []float64) *Data {
	t.Helper()
	a := linalg.NewSparse(cells, cols)
	d, err := NewData(cols, a.Start, a.Index, a.Value, target)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func (d *Data) cells() (cells []float64) {
	d.eachDenseRow(func(row []float64) { cells = append(cells, row...) })
	return cells
}

func TestSlicingWideningAndAnInterceptCompose(t *testing.T) {
	d := table(t, 2, []float64{1, 2, 0, 3, 4, 0}, []float64{7, 8, 9}).Slice(1, 3).Widened(3).WithIntercept()
	if got := d.cells(); !slices.Equal(got, []float64{0, 3, 0, 1, 4, 0, 0, 1}) ||
		!slices.Equal(d.target, []float64{8, 9}) {
		t.Errorf("got %v with targets %v", got, d.target)
	}
}

func TestStandardizedColumnsHaveMeanZeroAndVarianceOne(t *testing.T) {
	d, err := table(t, 3, []float64{0, 0.1, 1e9 + 1, 0, 0.1, 1e9 + 2, 3, 0.1, 1e9 + 3}, make([]float64, 3)).Standardized()
	if err != nil {
		t.Fatal(err)
	}
	a, b := math.Sqrt(0.5), math.Sqrt(1.5)
	if got, want := d.cells(), []float64{-a, 0, -b, -a, 0, 0, 2 * a, 0, b}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAColumnThatVariesOnlyByRoundingIsStandardizedToZero(t *testing.T) {
	d, err := table(t, 2, []float64{0.3, 1, math.Nextafter(0.3, 1), 1 + 0x1p-44}, make([]float64, 2)).Standardized()
	if err != nil {
		t.Fatal(err)
	}
	if got, want := d.cells(), []float64{0, -1, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheGreaterLabelBecomesPlusOne(t *testing.T) {
	d, err := table(t, 1, make([]float64, 3), []float64{4, 2, 4}).SignLabels()
	if err != nil || !slices.Equal(d.target, []float64{1, -1, 1}) {
		t.Errorf("got %v, %v", d, err)
	}
}

func TestBadDataIsRefusedWithItsCause(t *testing.T) {
	refused := func(_ *Data, err error) error { return err }
	one := []float64{1}
	for want, err := range map[string]error{
		"row 1: column 5 is out of range": refused(NewData(2, []int{0, 1}, []int32{5}, one, one)),
		"list each once":                  refused(NewData(2, []int{0, 2}, []int32{1, 1}, []float64{1, 1}, one)),
		"column 0 is NaN":                 refused(NewData(1, []int{0, 1}, []int32{0}, []float64{math.NaN()}, one)),
		"target is +Inf":                  refused(NewData(1, []int{0, 0}, nil, nil, []float64{math.Inf(1)})),
		"one more row start":              refused(NewData(1, nil, nil, nil, nil)),
		"outside its values":              refused(NewData(1, []int{0, 2}, []int32{0}, one, one)),
		"3 different values":              refused(table(t, 1, make([]float64, 3), []float64{1, 2, 3}).SignLabels()),
		"class is unknown":                refused(table(t, 1, one, []float64{2}).SignLabels()),
		"set standardize = false": refused(table(t, 1, make([]float64, 100),
			make([]float64, 100)).Widened(1e6).Standardized()),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestCondensingKeepsTheSumOfSquaresOfAGoodFit(t *testing.T) {
	const rows = 2000
	var cells, target []float64
	for r := range rows {
		// The second column is empty, and the last repeats the first.
		cells = append(cells, float64(r), 0, 1, float64(r))
		target = append(target, 3*float64(r)+5+float64(r%2*2-1))
	}
	d := table(t, 4, cells, target)
	f, _ := LeastSquares(d, 2)
	if got := f.Value([]float64{1, 9, 5, 2}); math.Abs(got-rows) > 1e-11*rows || d.condensed().Rows() != 4 {
		t.Errorf("got %v from %d rows, want %v from 4", got, d.condensed().Rows(), rows)
	}
}
