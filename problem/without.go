package problem

// Without returns the problem of the nodes that are not absent, of which there must be at least one. They keep their
// order and their weight r, so λ shrinks with their number. The two problems share their functions.
func (p *Problem) Without(absent []bool) *Problem {
	rest := &Problem{Dim: p.Dim, Test: p.Test}
	for i, terms := range p.Terms {
		if !absent[i] {
			rest.Anchors, rest.Terms = append(rest.Anchors, p.Anchor(i)...), append(rest.Terms, terms)
		}
	}
	if rest.Nodes() == p.Nodes() {
		return p
	}
	rest.Lambda = new(p.AnchorWeight() * float64(rest.Nodes()))
	return rest
}
