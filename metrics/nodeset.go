package metrics

// nodeSet is a set of nodes. size is always the number of true entries in has.
type nodeSet struct {
	has  []bool
	size int
}

// put adds the node to the set if in is true, and otherwise removes it.
func (s *nodeSet) put(node int, in bool) {
	if s.has[node] == in {
		return
	}
	s.has[node] = in
	if in {
		s.size++
	} else {
		s.size--
	}
}

func (s *nodeSet) clear() {
	clear(s.has)
	s.size = 0
}
