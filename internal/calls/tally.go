// Package calls counts how often an algorithm asks its functions for a gradient or a prox. The algorithm is given
// stand-ins for the functions, which count each call and pass it on, so it does not have to take part.
package calls

// Totals holds the numbers of calls on all terms of all nodes. It has the same fields as metrics.Calls.
type Totals struct{ Gradients, Proxes, RowsRead, Rows int64 }

// Kinds says which kinds of call a node has made.
type Kinds struct{ Gradient, Prox, CheapProx bool }

// Counts is shared by all the stand-ins of one run.
type Counts struct {
	Totals
	// While Paused is set, calls are passed on without being counted.
	Paused bool
	// ByNode, if not nil, records the kinds of call that each node has made since the reader last cleared its entry.
	ByNode []Kinds
}

// Tally charges calls to one node. The zero value counts nothing.
type Tally struct {
	Counts *Counts
	Node   int32
	// Cheap makes ByNode record the function's prox as a CheapProx. Totals counts it like any other.
	Cheap bool
}

// CountProx counts one prox.
func (t Tally) CountProx() {
	if c := t.Counts; c != nil && !c.Paused {
		c.Proxes++
		switch {
		case c.ByNode == nil:
		case t.Cheap:
			c.ByNode[t.Node].CheapProx = true
		default:
			c.ByNode[t.Node].Prox = true
		}
	}
}

// CountGradient counts one gradient, which has read the given number of rows of data.
func (t Tally) CountGradient(rows int) {
	if c := t.Counts; c != nil && !c.Paused {
		c.Gradients++
		c.RowsRead += int64(rows)
		if c.ByNode != nil {
			c.ByNode[t.Node].Gradient = true
		}
	}
}
