package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dyksim/dyksim/convex"
)

// Rows holds the training rows, which go to the nodes, and the test rows, which may be nil.
type Rows struct{ Train, Test *convex.Data }

// HoldOut picks a random fraction of the rows as test rows. Both parts keep the order of the rows.
func HoldOut(all *convex.Data, fraction float64, random *rand.Rand) (Rows, error) {
	if fraction == 0 {
		return Rows{Train: all}, nil
	}
	count := int(math.Round(fraction * float64(all.Rows())))
	if count == 0 || count == all.Rows() {
		return Rows{}, fmt.Errorf("test = %v holds out %d of its %d rows: "+
			"choose a fraction that leaves both training rows and test rows", fraction, count, all.Rows())
	}
	order := random.Perm(all.Rows())
	slices.Sort(order[:count])
	slices.Sort(order[count:])
	return Rows{Train: all.Select(order[count:]), Test: all.Select(order[:count])}, nil
}

// Table is the rows of one function, and how they are to be encoded.
type Table struct {
	Rows
	Name string // for error messages
	// Repeated says that an earlier table has the same training rows, which must not count twice in the scaling.
	Repeated bool
	// Classes turns the two class labels into −1 and +1.
	Classes bool
	// Features is the number of columns to pad or cut the rows to. Intercept appends a column of ones to those.
	Features  int
	Intercept bool
}

// Encode returns the rows of each table as its loss function needs them. With standardize, all tables share one
// centring and scaling. That, and the signs of the classes, are derived from the training rows alone.
func Encode(tables []Table, standardize bool) (_ []Rows, err error) {
	var scaling *convex.Scaling
	if standardize {
		var training []*convex.Data
		for _, t := range tables {
			if !t.Repeated {
				training = append(training, t.Train)
			}
		}
		if scaling, err = convex.NewScaling(training...); err != nil {
			return nil, fmt.Errorf("%s: %w", tables[0].Name, err)
		}
	}
	encoded := make([]Rows, len(tables))
	for i, t := range tables {
		if encoded[i].Train, err = t.encode(t.Train, scaling); err != nil {
			return nil, fmt.Errorf("%s: %w", t.Name, err)
		}
		if encoded[i].Test, err = t.encode(t.Test, scaling); err != nil {
			return nil, fmt.Errorf("the test rows for %s: %w", t.Name, err)
		}
	}
	return encoded, nil
}

func (t Table) encode(data *convex.Data, scaling *convex.Scaling) (_ *convex.Data, err error) {
	if data == nil {
		return nil, nil
	}
	if t.Classes {
		data, err = data.SignLabelsLike(t.Train)
	}
	if err == nil && scaling != nil {
		data, err = scaling.Apply(data)
	}
	if err != nil {
		return nil, err
	}
	data = data.Resized(t.Features)
	if t.Intercept {
		return data.WithIntercept(), nil
	}
	return data, nil
}
