package topology

import (
	"math"
	"math/bits"
)

func (d *draft) ring(directed bool) {
	for node := 1; node < d.nodes; node++ {
		d.join(node-1, node)
	}
	if d.nodes > 2 || d.nodes == 2 && directed {
		d.join(d.nodes-1, 0)
	}
	d.place(func(node int) Position { return onCircle(node, d.nodes) })
}

// exponential joins each node to those 1, 2, 4, … places on round a ring.
func (d *draft) exponential(directed bool) {
	for a := range d.nodes {
		for hop := 1; hop < d.nodes; hop *= 2 {
			// If the distance from b on to a is also a power of two, both ends would add the edge.
			b, mutual := (a+hop)%d.nodes, bits.OnesCount(uint(d.nodes-hop)) == 1
			if directed || !mutual || a < b {
				d.join(a, b)
			}
		}
	}
	d.place(func(node int) Position { return onCircle(node, d.nodes) })
}

func (d *draft) star() {
	for node := 1; node < d.nodes; node++ {
		d.join(0, node)
	}
	d.place(func(node int) Position {
		if node == 0 {
			return Position{}
		}
		return onCircle(node-1, d.nodes-1)
	})
}

// onCircle spaces n points clockwise from the top of the unit circle.
func onCircle(i, n int) Position {
	x, y := math.Sincos(2 * math.Pi * float64(i) / float64(n))
	return Position{x, y}
}

// clique joins every pair of the first nodes.
func (d *draft) clique(nodes int) {
	for a := range nodes {
		for b := a + 1; b < nodes; b++ {
			d.join(a, b)
		}
	}
}

func (d *draft) grid(columns int) {
	for node := range d.nodes {
		if (node+1)%columns != 0 && node+1 < d.nodes {
			d.join(node, node+1)
		}
		if columns < d.nodes-node {
			d.join(node, node+columns)
		}
	}
	d.place(func(node int) Position { return Position{float64(node % columns), float64(-(node / columns))} })
}

func (d *draft) tree(branching int) {
	for node := 1; node < d.nodes; node++ {
		d.join((node-1)/branching, node)
	}
	// Each level spreads its nodes over the same width.
	d.positions = make([]Position, 0, d.nodes)
	for depth, size := 0, 1; size > 0; depth++ {
		for i := range size {
			d.positions = append(d.positions, Position{(float64(i) + 0.5) / float64(size), float64(-depth)})
		}
		size = min(size*branching, d.nodes-len(d.positions))
	}
}
