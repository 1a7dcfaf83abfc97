package metrics

// DualAscent is an Algorithm that raises the paper's dual objective F. Its runs have the columns F, gap, E, D, movement
// and z_norm, and are checked against Theorem 3.19. The same holds for a type that embeds a DualAscent.
type DualAscent interface {
	Algorithm
	// InV4 reports whether a node has a term that is accessed by subgradient.
	InV4(node int) bool
	// TakeAscent returns the effect on F of the handler calls since TakeAscent was last called.
	TakeAscent() Ascent
	// MeasureDual reads the variables of every node, and changes nothing. optimum may be nil.
	MeasureDual(optimum []float64) Measurement
}

// Scheduler is a DualAscent that can apply a fixed sequence of sets S_{n,w}. If OnSchedule returns true, the Collector
// takes the steps and rounds from these sets instead of inferring them from the events.
type Scheduler interface {
	DualAscent
	OnSchedule() bool
	// TakeSet returns the set applied since the last call, if there is one.
	TakeSet() (AppliedSet, bool)
}

// Relaxed is a DualAscent that over-relaxes: it moves past the maximiser of a step, and so gives up some of that step's
// gain in F.
type Relaxed interface {
	DualAscent
	// AscentShare returns the fraction of ½‖Δv_A‖² by which each step is still guaranteed to raise F.
	AscentShare() float64
}

// Ascent is the effect of one event on F.
type Ascent struct {
	// Rise is the change in F, computed from the values before and after the event. It is NaN if a term took its first
	// prox step. Scale is the magnitude of the numbers from which Rise was computed, and so sets its floating-point
	// error. Moved is ‖Δv_A‖², summed over the updates that the event made.
	Rise, Scale, Moved float64
	// Shortfall is Moved/2 − Rise, summed over only those updates whose ascent depends on values arriving unchanged. If
	// the network rounds values or adds noise, this amount is excused, and the other updates are still checked.
	Shortfall float64
	// Mixed says that the node averaged in the values that its neighbours sent. If it also stepped in this event, it
	// stepped first.
	Mixed bool
}

// AppliedSet is an S_{n,w} that has just been applied.
type AppliedSet struct {
	Nodes, Edges []int
	EndsRound    bool
	// Coupled says that the set's edges connect two prox terms, so that their duals were optimised jointly.
	Coupled bool
}

// Measurement holds the dual quantities of a run, computed afresh from every node's variables. An unknown value is NaN.
type Measurement struct {
	// F is F_{n,w}, and Scale is the sum of the absolute values of its summands.
	F, Scale float64
	// E and D are the error terms of the models, summed over V4. Each node contributes its values at its latest step.
	E, D  float64
	ZNorm float64 // Σ‖z‖
	// Bound is ½‖x − x*‖², a lower bound on the duality gap. It uses the method's own norm, and includes virtual nodes
	// such as couriers.
	Bound float64
	// Drift is ‖r·Σ x_i + Σ z − r·Σ x̄_i‖, which is 0 while conservation holds. Largest is the largest absolute value
	// of a coordinate in those sums.
	Drift, Largest float64
	// Retirements counts the times that a node has given up one of its links. Unsettled says that the node at the other
	// end of such a link has not yet done the same. F may fall at a retirement, and for as long as one is unsettled.
	Retirements int
	Unsettled   bool
	// Proximal is the weight τ that a proximal term adds to each node's norm.
	Proximal float64
	// Blocks counts the blocks of rows into which losses are divided. A node's step improves the model of only one.
	Blocks int
}
