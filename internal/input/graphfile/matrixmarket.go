package graphfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// matrixMarket reads a square matrix, whose entries other than 0 are the edges.
type matrixMarket struct {
	*builder
	dense     bool // the file lists every value, column by column
	symmetry  string
	values    int // numbers in each entry, besides its place
	size      int // 0 until the size line is read
	remaining int // entries still to come
	row, col  int // of the next entry, if dense
}

func (f *builder) readMatrixMarket(text string) error {
	r, number := &matrixMarket{builder: f}, 0
	for line := range strings.Lines(text) {
		number++
		var err error
		switch fields := strings.Fields(line); {
		case len(fields) == 0:
		case r.symmetry == "":
			err = r.readBanner(line)
		case strings.HasPrefix(fields[0], "%"), strings.HasPrefix(fields[0], "#"):
		case r.size == 0:
			err = r.readSizes(fields)
		default:
			err = r.readEntry(fields)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	if r.remaining > 0 {
		return fmt.Errorf("the file lacks %d of the entries that its size line announces: it may be cut short", r.remaining)
	}
	if r.symmetry == "general" {
		f.mergeArcs()
	} else {
		f.markTwoWay()
	}
	return nil
}

func (r *matrixMarket) readBanner(line string) error {
	words := strings.Fields(strings.ToLower(mtxStart.ReplaceAllString(line, "")))
	if len(words) == 4 && words[0] == "matrix" {
		values, known := map[string]int{
			"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2,
		}[words[2]]
		r.dense, r.values, r.symmetry = words[1] == "array", values, words[3]
		if known && (words[1] == "coordinate" || r.dense && values > 0) &&
			slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, r.symmetry) {
			return nil
		}
	}
	return errors.New("a Matrix Market file starts with a line such as " +
		"%%MatrixMarket matrix coordinate pattern symmetric: fix the first line")
}

func (r *matrixMarket) readSizes(fields []string) error {
	sizes, ok := wholeNumbers(fields)
	switch {
	case !ok, r.dense && len(sizes) != 2, !r.dense && len(sizes) != 3:
		return errors.New("this is not a valid size line: " +
			"give the numbers of rows and columns and, in coordinate format, of entries")
	case sizes[0] != sizes[1]:
		return fmt.Errorf("the matrix has %d rows and %d columns: give a square one, with a row and a column for each node",
			sizes[0], sizes[1])
	}
	r.size = sizes[0]
	if err := limits.CheckGraph(r.size, 0); err != nil {
		return err
	}
	for node := range r.size {
		r.addNode(strconv.Itoa(node + 1))
	}
	switch {
	case !r.dense:
		r.remaining = sizes[2]
	case r.symmetry == "general":
		r.remaining = r.size * r.size
	default:
		r.row = r.firstRow()
		r.remaining = (r.size - r.row) * (r.size - r.row + 1) / 2
	}
	return nil
}

// firstRow is where a dense column starts: only the lower triangle of a symmetric matrix is stored.
func (r *matrixMarket) firstRow() int {
	switch r.symmetry {
	case "general":
		return 0
	case "skew-symmetric":
		return r.col + 1
	}
	return r.col
}

func (r *matrixMarket) readEntry(fields []string) error {
	if r.remaining == 0 {
		return errors.New("there are more entries than the size line announces: fix that line")
	}
	r.remaining--
	row, col := r.row, r.col
	if r.dense {
		r.row++
		if r.row == r.size {
			r.col++
			r.row = r.firstRow()
		}
	} else {
		place, _ := wholeNumbers(fields[:min(len(fields), 2)])
		if len(place) < 2 || slices.Min(place) < 1 || slices.Max(place) > r.size {
			return fmt.Errorf("an entry must start with its row and its column, each from 1 to %d: fix this one", r.size)
		}
		row, col, fields = place[0]-1, place[1]-1, fields[2:]
	}
	if len(fields) < r.values || r.dense && len(fields) > r.values {
		return fmt.Errorf("the entry has %d values, but the first line announces %d: fix one of the two",
			len(fields), r.values)
	}
	isEdge := r.values == 0
	for _, field := range fields[:r.values] {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || !isNumeral(field) {
			return fmt.Errorf("%.40q is not a finite number: fix it", field)
		}
		isEdge = isEdge || x != 0
	}
	if !isEdge {
		return nil
	}
	return r.join([]int32{int32(row)}, []int32{int32(col)})
}
