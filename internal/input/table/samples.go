package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/internal/wording"
)

// Samples are measured delays.
type Samples struct {
	Values []float64
	Account
}

// ReadSamples reads delays from one column, from the columns picked, from a
// file of a single row, or from a ping log; name is for messages.
func ReadSamples(name, text string, o Options) (_ *Samples, err error) {
	defer prefixName(name, &err)
	read := readSampleTable
	if isPingLog(text) {
		read = readPingLog
	}
	samples, err := read(text, o)
	if err != nil {
		return nil, err
	}
	if len(samples.Values) == 0 {
		return nil, errors.New("the file holds no samples: every value is missing")
	}
	samples.Summary += fmt.Sprintf(", with mean %.4g", stat.Mean(samples.Values, nil))
	samples.Prefix(name)
	return samples, nil
}

func readSampleTable(text string, o Options) (*Samples, error) {
	if len(o.Columns) == 0 && o.Target != "" {
		o.Columns = []string{o.Target}
	}
	s, err := openSheet(text, o)
	if err != nil {
		return nil, err
	}
	columns, err := s.pickSamples()
	if err != nil {
		return nil, err
	}
	if err := s.findNotation(columns); err != nil {
		return nil, err
	}
	var samples []float64
	missing := 0
	err = s.eachRow(func(line int, cells []string) error {
		for _, column := range columns {
			if o.DropIncomplete && isMissing(cells[column]) {
				missing++
				continue
			}
			x, err := s.delay(line, column, cells[column])
			if err != nil {
				return err
			}
			samples = append(samples, x)
		}
		return nil
	})
	if missing > 0 {
		s.Note("left out %d of %d samples because they are missing", missing, missing+len(samples))
	}
	if len(s.Doubts) == 0 { // Otherwise a 0 may be the header that is in doubt.
		s.doubtZeros(samples)
	}
	s.Summary = fmt.Sprintf("%s; %s from %s", s.format(), wording.Counted(len(samples), "delay"), s.titles(columns...))
	return &Samples{samples, s.Account}, err
}

// doubtZeros reports zeros that stand far below the other samples, as a marker for a lost ping does. A delay that was
// merely rounded to 0 has others close to it: within a few units of the last decimal place, or a tenth of the median.
func (a *Account) doubtZeros(samples []float64) {
	const fewUnits = 5
	positive := slices.DeleteFunc(slices.Clone(samples), func(x float64) bool { return x == 0 })
	if len(positive) == len(samples) || len(positive) == 0 {
		return
	}
	slices.Sort(positive)
	places := 0
	for _, x := range positive {
		_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
		places = max(places, len(decimals))
	}
	if least := positive[0]; least > fewUnits*math.Pow10(-places) && 10*least > positive[len(positive)/2] {
		a.Doubt(MarkerAsData, "the delay is 0 in %d of the %d samples, which may mark lost pings, as the others are at "+
			"least %.4g, with mean %.4g: write NA for a lost ping and set drop_incomplete = true, or 1e-9 for a true 0",
			len(samples)-len(positive), len(samples), least, stat.Mean(positive, nil))
	}
}

func (s *sheet) pickSamples() ([]int, error) {
	// Two cells may be one number with a decimal comma.
	mayBeOneNumber := s.width == 2 && s.start.separator == ',' && s.options.Decimal == ""
	if len(s.sample) == 1 && !mayBeOneNumber && (s.options.Header == nil || !*s.options.Header) {
		return s.pick()
	}
	if err := s.findHeader(s.options.Header); err != nil {
		return nil, err
	}
	columns, err := s.pick()
	if err != nil || len(columns) == 1 || len(s.options.Columns) > 0 {
		return columns, err
	}
	err = fmt.Errorf("the file has %d columns: %s", len(columns), s.pickAdvice(columns))
	if mayBeOneNumber && s.names == nil {
		err = fmt.Errorf(`%w, or set decimal = "," if its commas are decimal marks`, err)
	}
	return nil, err
}

// pickAdvice offers each column that could hold the delays, with its first
// value. A column that counts the rows or never changes is not offered.
func (s *sheet) pickAdvice(columns []int) string {
	const few = 6
	var offers []string
	for _, column := range columns {
		cells := s.sampleColumn(column, s.firstRow)
		first := slices.IndexFunc(cells, isNumber)
		constant := len(cells) > 2 && len(slices.Compact(slices.Clone(cells))) == 1
		if first >= 0 && !constant && KindOf(cells) != RowNumbers && len(offers) < few {
			offers = append(offers, fmt.Sprintf("columns = [%q] if they start with %.40s", s.key(column), cells[first]))
		}
	}
	if len(offers) == 0 {
		return "none looks like measured delays, so write one delay on each line"
	}
	if s.names == nil && len(offers) == len(columns) {
		offers = append(offers, "all of them in `columns` if every cell is a delay")
	}
	return "choose the delays with " + strings.Join(offers, ", or ")
}

// delay reads a cell that must hold a number of 0 or more.
func (s *sheet) delay(line, column int, cell string) (float64, error) {
	x, err := s.number(line, column, cell)
	if x < 0 {
		return 0, fmt.Errorf("%s: the delay %s is negative: fix it, or write NA if it was not measured",
			s.place(line, column), cell)
	}
	return x, err
}
