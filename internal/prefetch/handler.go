package prefetch

// Handler is an event handler that wants notice of the nodes it will soon be
// called for. In a large network a step is mostly a wait for memory, and fetching
// the state of many nodes at once is several times as fast as one by one.
type Handler interface {
	// Prefetch must change nothing. The nodes in stepping are about to finish a
	// step, and are in nodes too.
	Prefetch(nodes, stepping []int32)
}
