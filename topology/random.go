package topology

import (
	"math"
	"slices"
)

// erdosRenyi walks the pairs (a, b), a < b, in geometric jumps from one edge to
// the next, and so spends no time on the pairs between (Batagelj and Brandes, 2005).
func (d *draft) erdosRenyi(p float64) {
	if p == 0 {
		return
	}
	rate, beyondAll := -math.Log1p(-p), float64(d.nodes)*float64(d.nodes)
	for a, b := -1, 1; ; {
		a += 1 + int(min(d.random.ExpFloat64()/rate, beyondAll))
		for a >= b && b < d.nodes {
			a -= b
			b++
		}
		if b >= d.nodes {
			return
		}
		d.join(a, b)
	}
}

// smallWorld joins each node to the next few round a ring, then moves the far
// end of each edge, with chance p, to a random node that is not yet a neighbour.
func (d *draft) smallWorld(reach int, p float64) {
	n := d.nodes
	if 2*reach >= n-1 {
		d.clique(n)
		return
	}
	for a := range n {
		for step := 1; step <= reach; step++ {
			d.join(a, (a+step)%n)
		}
	}
	rewired := map[Edge]bool{}
	owns := func(a, b int) bool {
		step, e := (b-a+n)%n, Edge{int32(a), int32(b)}
		return step <= reach && d.edges[a*reach+step-1] == e || rewired[e]
	}
	// In a nearly complete graph a free node is hard to find, and the edge stays.
	const tries = 64
	for k := range d.edges {
		if d.random.Float64() >= p {
			continue
		}
		for range tries {
			if a, b := k/reach, d.random.IntN(n); a != b && !owns(a, b) && !owns(b, a) {
				d.edges[k].B = int32(b)
				rewired[d.edges[k]] = true
				break
			}
		}
	}
}

// scaleFree grows a clique. A random end of a random edge is a node drawn in
// proportion to its degree.
func (d *draft) scaleFree(attach int) {
	d.clique(attach + 1)
	chosenBy := make([]int32, d.nodes)
	for node := attach + 1; node < d.nodes; node++ {
		for before := len(d.edges); len(d.edges) < before+attach; {
			end := d.random.IntN(2 * before)
			peer := [2]int32{d.edges[end/2].A, d.edges[end/2].B}[end%2]
			if chosenBy[peer] != int32(node) {
				chosenBy[peer] = int32(node)
				d.join(int(peer), node)
			}
		}
	}
}

// geometric sorts the points into square cells at least radius wide, so that a
// point's neighbours lie in its own cell or the eight around it.
func (d *draft) geometric(radius float64) {
	d.place(func(int) Position { return Position{d.random.Float64(), d.random.Float64()} })
	side := max(1, int(min(1/radius, math.Sqrt(float64(d.nodes)))))
	points, start := sortIntoCells(d.positions, side)
	joinNear := func(a point, others []point) {
		for _, b := range others {
			if dx, dy := a.X-b.X, a.Y-b.Y; dx*dx+dy*dy <= radius*radius {
				d.join(min(a.node, b.node), max(a.node, b.node))
			}
		}
	}
	// To meet each pair once, look onward in the same row, and in the next row.
	for cell := range side * side {
		left, right := cell-min(cell%side, 1), cell+min(side-1-cell%side, 1)
		for i := start[cell]; i < start[cell+1]; i++ {
			joinNear(points[i], points[i+1:start[right+1]])
			if cell/side < side-1 {
				joinNear(points[i], points[start[left+side]:start[right+side+1]])
			}
		}
	}
}

type point struct {
	Position
	node int
}

// sortIntoCells puts cell c's points at points[start[c]:start[c+1]], row by row.
func sortIntoCells(positions []Position, side int) (points []point, start []int32) {
	cellOf := func(p Position) int { return int(p.Y*float64(side))*side + int(p.X*float64(side)) }
	start = make([]int32, side*side+1)
	for _, p := range positions {
		start[cellOf(p)+1]++
	}
	for cell := range side * side {
		start[cell+1] += start[cell]
	}
	points = make([]point, len(positions))
	next := slices.Clone(start)
	for node, p := range positions {
		points[next[cellOf(p)]] = point{p, node}
		next[cellOf(p)]++
	}
	return points, start
}
