package dataset

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dyksim/dyksim/convex"
)

// Split is a rule for dividing rows among nodes.
type Split struct {
	Kind string
	// Alpha is the concentration parameter of a Dirichlet split. The smaller it is, the more the nodes' labels differ.
	Alpha float64
}

// The kinds of split. The first three give the nodes equally many rows, up to rounding.
const (
	Blocks    = "blocks"    // consecutive rows
	Shuffle   = "shuffle"   // random rows
	ByLabel   = "label"     // consecutive rows after sorting by target
	Dirichlet = "dirichlet" // each label's rows in random proportions
)

// Partition is a table whose rows are ordered by the node that holds them.
type Partition struct {
	*convex.Data
	start []int // node k holds the rows from start[k] up to start[k+1]
}

// Part returns the rows of node k.
func (p Partition) Part(k int) *convex.Data { return p.Slice(p.start[k], p.start[k+1]) }

// Apply divides the rows among the nodes. If there are at least as many rows as nodes, every node gets one.
// A Dirichlet split requires that many.
func (s Split) Apply(data *convex.Data, nodes int, random *rand.Rand) Partition {
	switch s.Kind {
	case Shuffle:
		data = data.Select(random.Perm(data.Rows()))
	case ByLabel:
		data = data.Select(sortedOrder(targetsOf(data)))
	case Dirichlet:
		return assign(data, dirichletOwners(targetsOf(data), nodes, s.Alpha, random), nodes)
	}
	start := make([]int, nodes+1)
	for k := range start {
		start[k] = k * data.Rows() / nodes
	}
	return Partition{data, start}
}

// sortedOrder returns the indices of keys by ascending key, and then by index.
func sortedOrder[T cmp.Ordered](keys []T) []int {
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
	return order
}

// assign gives row r to the node owners[r].
func assign(data *convex.Data, owners []int, nodes int) Partition {
	start := make([]int, nodes+1)
	for _, k := range owners {
		start[k+1]++
	}
	for k := range nodes {
		start[k+1] += start[k]
	}
	return Partition{data.Select(sortedOrder(owners)), start}
}

// dirichletOwners divides each label's rows among the nodes in proportions drawn
// from the Dirichlet distribution with all parameters alpha.
func dirichletOwners(targets []float64, nodes int, alpha float64, random *rand.Rand) []int {
	labels, order := labelsOf(targets), random.Perm(len(targets))
	members := make([][]int, len(labels))
	for _, r := range order {
		l := labels.index(targets[r])
		members[l] = append(members[l], r)
	}
	owners := make([]int, len(targets))
	for _, rows := range members {
		ends := floats.CumSum(make([]float64, nodes), dirichletWeights(nodes, alpha, random))
		// With a random offset, rounding to whole rows favours no node.
		offset := random.Float64()
		for i, r := range rows {
			owners[r], _ = slices.BinarySearch(ends, (float64(i)+offset)/float64(len(rows))*ends[nodes-1])
		}
	}
	fillEmptyNodes(owners, order, nodes)
	return owners
}

// dirichletWeights returns n draws of Gamma(α), scaled so that the largest is 1.
// For a small α the draws would all underflow, so it works with the logarithm of the identity
// Gamma(α) = Gamma(α + 1)·U^(1/α), where U is uniform on (0, 1).
func dirichletWeights(n int, alpha float64, random *rand.Rand) []float64 {
	gamma, weights := distuv.Gamma{Alpha: alpha + 1, Beta: 1, Src: random}, make([]float64, n)
	for k := range weights {
		weights[k] = math.Log(gamma.Rand()) - random.ExpFloat64()/alpha
	}
	top := floats.Max(weights)
	for k, w := range weights {
		weights[k] = math.Exp(w - top)
	}
	return weights
}

// fillEmptyNodes gives each node that has no rows the next row in order whose owner has more than one.
func fillEmptyNodes(owners, order []int, nodes int) {
	held := make([]int, nodes)
	for _, k := range owners {
		held[k]++
	}
	for k := range held {
		for ; held[k] == 0; order = order[1:] {
			if r := order[0]; held[owners[r]] > 1 {
				held[owners[r]]--
				owners[r], held[k] = k, 1
			}
		}
	}
}
