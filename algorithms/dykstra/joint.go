package dykstra

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// joint is line 12 of Algorithm 3.5: it minimises over all the duals of a set S at once (Proposition 3.7).
//
// The set's edges tie coordinates of nodes into groups whose values must be equal. The optimal edge duals
// give each group its mean, so only the duals of the set's terms remain to be found. To a term, a group of
// size s looks like one value with s times the weight. A cluster is a set of nodes that the ties connect;
// different clusters are solved independently.
//
// Call tie for each edge of the set, and then minimise once. Between sets, ties, coords and tied are empty,
// and place is all zero.
type joint struct {
	*state
	ties   []tie
	coords []int32 // of the ties, end to end

	tied     []int   // the nodes that the ties touch
	place    []int32 // by node: 1 + its index in tied, or 0
	clusters disjoint.Sets
	groups   disjoint.Sets // of the pairs (index in tied, coordinate)
	means    []float64     // by group
	members  []member
	point    []float64
	shqp     *shqp // nil unless the greedy step is on
	// unfinished counts the inner solves that reached maxSweeps.
	unfinished int
}

// tie is an edge of the set, whose ends must agree on coords[from:to].
type tie struct{ a, b, from, to int }

// member is a term whose dual the joint step may change.
type member struct {
	*term
	place, cluster int
	valueBefore    float64
}

// An inner solve ends when a sweep changes no dual by more than sweepTolerance, relative to the size of the
// numbers. It also ends when the change is below noiseTolerance and has not fallen for noiseSweeps sweeps.
const (
	maxSweeps      = 20000
	sweepTolerance = 1e-14
	noiseTolerance = 1e-11
	noiseSweeps    = 30
)

func newJoint(s *state) joint {
	return joint{state: s, place: make([]int32, len(s.nodes)), point: make([]float64, s.dim)}
}

// tie adds an edge to the set, on the coordinates that were delivered.
func (j *joint) tie(a, b int, coords []int32) {
	if len(coords) == 0 {
		return
	}
	j.ties = append(j.ties, tie{a, b, len(j.coords), len(j.coords) + len(coords)})
	j.coords = append(j.coords, coords...)
	j.include(a)
	j.include(b)
}

func (j *joint) include(node int) {
	if j.place[node] == 0 {
		j.tied = append(j.tied, node)
		j.place[node] = int32(len(j.tied))
	}
}

// minimise takes the step for the given nodes and the ties added so far, and then clears the ties.
func (j *joint) minimise(nodes []int) {
	j.members = j.members[:0]
	for _, i := range nodes {
		terms := j.termsOf(i)
		if j.place[i] == 0 {
			j.minimiseInTurn(terms, j.x(i), j.nodes[i].weight)
			continue
		}
		for k := range terms {
			if t := &terms[k]; t.dualIsFree() {
				j.members = append(j.members, member{term: t, place: int(j.place[i] - 1), valueBefore: t.dualValue()})
			}
		}
	}
	if len(j.members) == 0 && len(j.tied) == 2*len(j.ties) {
		for _, t := range j.ties {
			j.average(t.a, t.b, j.coords[t.from:t.to])
		}
	} else {
		j.solve(j.solveCluster)
	}
	if j.shqp != nil {
		j.stepGreedily(nodes)
	}
	for _, i := range nodes {
		if j.place[i] != 0 {
			terms := j.termsOf(i)
			for k := range terms {
				terms[k].recordPoint(j.x(i))
			}
		}
	}
	if len(j.receptionErrors) > 0 {
		j.formGroups()
		j.applyReceptionErrors(func(node, coord int) int {
			return j.groups.Size(j.groups.Find(int(j.place[node]-1)*j.dim + coord))
		})
	}
	for _, i := range j.tied {
		j.place[i] = 0
	}
	j.ties, j.coords, j.tied = j.ties[:0], j.coords[:0], j.tied[:0]
}

// solve gives each group its mean, and calls step to raise F over the members of each cluster.
func (j *joint) solve(step func([]member)) {
	j.formGroups()
	for k := range j.members {
		j.members[k].cluster = j.clusters.Find(j.members[k].place)
	}
	slices.SortStableFunc(j.members, func(a, b member) int { return cmp.Compare(a.cluster, b.cluster) })
	for rest := j.members; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].cluster == rest[0].cluster {
			n++
		}
		step(rest[:n])
		rest = rest[n:]
	}
	for _, m := range j.members {
		j.step.addChange(m.dualValue(), m.valueBefore)
	}
	for place, i := range j.tied {
		j.loadMeans(place)
		j.step.addMove(moveBetween(j.x(i), j.point), j.fullWeight)
		copy(j.x(i), j.point)
	}
}

func (j *joint) formGroups() {
	size := len(j.tied) * j.dim
	j.clusters.Reset(len(j.tied))
	j.groups.Reset(size)
	for _, t := range j.ties {
		a, b := int(j.place[t.a]-1), int(j.place[t.b]-1)
		j.clusters.Join(a, b)
		for _, k := range j.coords[t.from:t.to] {
			j.groups.Join(a*j.dim+int(k), b*j.dim+int(k))
		}
	}
	j.means = linalg.Zeros(j.means, size)
	for place, i := range j.tied {
		for k, v := range j.x(i) {
			j.means[j.groups.Find(place*j.dim+k)] += v
		}
	}
	for g := range j.means {
		j.means[g] /= float64(j.groups.Size(g))
	}
}

// loadMeans sets j.point to the means of a tied node's groups, and returns the smallest and largest group
// size.
func (j *joint) loadMeans(place int) (least, most int) {
	least = math.MaxInt
	for k := range j.point {
		g := j.groups.Find(place*j.dim + k)
		j.point[k] = j.means[g]
		least, most = min(least, j.groups.Size(g)), max(most, j.groups.Size(g))
	}
	return least, most
}

// solveCluster sweeps over the terms of one cluster until their duals stop changing. Every inner step is an
// ascent step with a valid c, so F is a true lower bound even if the sweeps reach their limit.
func (j *joint) solveCluster(members []member) {
	j.step.Coupled = j.step.Coupled || len(members) > 1
	best, bestSweep := math.Inf(1), 0
	for sweep := range maxSweeps {
		var change, size float64
		for _, m := range members {
			moved, exact := j.stepMember(m)
			if exact && len(members) == 1 {
				return
			}
			change = max(change, moved)
			size = max(size, floats.Norm(j.point, math.Inf(1)), floats.Norm(m.dual.Slope, math.Inf(1))/j.fullWeight)
		}
		if change < best {
			best, bestSweep = change, sweep
		}
		if !(change > sweepTolerance*size) || best <= noiseTolerance*size && sweep-bestSweep > noiseSweeps {
			return
		}
		if j.shqp != nil {
			j.rescale(members)
		}
	}
	j.unfinished++
}

// stepMember steps one term against the means of its groups. If the groups differ in size, it takes the
// smallest size as the weight, so that the step cannot overshoot. If they do not, a single prox is the
// exact minimiser over this term.
func (j *joint) stepMember(m member) (moved float64, exact bool) {
	least, most := j.loadMeans(m.place)
	weight := float64(least)
	copy(j.before, j.point)
	m.minimise(j.point, weight*j.fullWeight, j.scratch)
	for k, v := range j.point {
		g, mass := j.groups.Find(m.place*j.dim+k), weight*(v-j.before[k])
		if size := j.groups.Size(g); size == least {
			j.means[g] = v
		} else {
			j.means[g] += mass / float64(size)
		}
		moved = max(moved, math.Abs(mass))
	}
	if s := m.split; s != nil {
		return max(moved, floats.Distance(s.y, s.projected, math.Inf(1))), false
	}
	return moved, least == most
}
