package convex

import (
	"fmt"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// checkNumber refuses NaN and infinity. Here and below, key is the name of the
// argument in a scenario.
func checkNumber(key string, v float64) error {
	if !linalg.Finite(v) {
		return fmt.Errorf("%s is %v: use a finite number", key, v)
	}
	return nil
}

func checkNonnegative(key string, v float64) error {
	if !linalg.Finite(v) || v < 0 {
		return fmt.Errorf("%s is %v: use a finite number that is 0 or more", key, v)
	}
	return nil
}

func checkVector(key string, v []float64) error {
	if len(v) == 0 {
		return fmt.Errorf("%s is empty: give at least one number", key)
	}
	for i, entry := range v {
		if !linalg.Finite(entry) {
			return checkNumber(fmt.Sprintf("%s[%d]", key, i), entry)
		}
	}
	return nil
}

// checkOnePerRow checks the vector key, which has an entry for each row of the
// matrix rowsKey. A nil vector stands for zeros.
func checkOnePerRow(key string, v []float64, rowsKey string, rows int) error {
	if v == nil {
		return nil
	}
	if len(v) != rows {
		return fmt.Errorf("%s has %d entries but %s has %d rows: give one entry for each row", key, len(v), rowsKey, rows)
	}
	return checkVector(key, v)
}

// padded returns a copy of v with zeros added up to length n.
func padded(v []float64, n int) []float64 {
	result := make([]float64, n)
	copy(result, v)
	return result
}

// flatten checks a matrix and returns its rows end to end.
func flatten(key string, rows [][]float64) ([]float64, error) {
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s is empty: give at least one row", key)
	}
	var flat []float64
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return nil, fmt.Errorf("%s[%d] has %d entries but %s[0] has %d: make all rows the same length",
				key, i, len(row), key, len(rows[0]))
		}
		if len(row) == 0 || !linalg.Finite(row...) {
			return nil, checkVector(fmt.Sprintf("%s[%d]", key, i), row)
		}
		flat = append(flat, row...)
	}
	return flat, nil
}
