package prefetch

// lines fetches each cache line from one address up to another, and at least one.
func lines(from, to uintptr)
