package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
)

// termPlan is one [[problem.function]]: a term for each of its nodes.
type termPlan struct {
	*section      // nil once the scenario has been read
	origin        place
	position      int // its index among the functions
	kind          functionKind
	nodes         []int
	bySubgradient bool
	linearMap     [][]float64
	data          *dataPlan
	kink          bool
	// numbers estimates the memory of one node's function and map.
	numbers float64
	// make is nil after an error, and for planted.
	make maker
}

// maker makes the function of the k-th of the nodes.
type maker func(k int, stream engine.Stream) (convex.Function, error)

// adds reports whether the nodes get a term. The function 0, when used through its prox, is the same as no term.
func (t *termPlan) adds() bool { return t.kind.name != zero || t.bySubgradient || t.linearMap != nil }

// beginTerm reads the keys that do not depend on the dimension, including the data, which may determine it.
func (s *section) beginTerm(position int, bundle bool, methodAccess string) *termPlan {
	t := &termPlan{section: s, origin: s.place, position: position}
	if i := slices.Index(functionNames(), s.entry("kind", functionNames())); i >= 0 {
		t.kind = functionKinds[i]
	}
	t.nodes = s.nodeList("nodes")
	t.readAccess(bundle)
	if methodAccess != "" && !t.kind.set {
		t.bySubgradient = methodAccess == "subgradient"
	}
	if t.kind.onData {
		t.data = s.readData(t.kind)
	}
	return t
}

// readMethodAccess returns algorithm.access, or "" if each function's own access applies. The key lets one sweep
// compare methods that use the prox with methods that use subgradients.
func (s *section) readMethodAccess(kind AlgorithmKind) string {
	if kind.oneNode {
		return ""
	}
	return s.choice("access")
}

func (t *termPlan) readAccess(bundle bool) {
	if !bundle {
		t.bySubgradient = t.choice("access") == "subgradient"
		if t.bySubgradient && t.kind.set {
			t.fail(t.at("access"), `%s is a set, which has no subgradients at points outside it: use "prox"`, t.kind.name)
		}
		return
	}
	t.bySubgradient = true
	if t.withDefault("access", tomltree.NewString("subgradient")).choice("access") == "prox" {
		t.warn(remark.NoEffect, t.at("access"),
			"this key has no effect with the algorithm bundle, which always uses subgradients: remove it")
	}
	if t.kind.set {
		t.fail(t.at("kind"), "%s is a set, but bundle needs a function that is finite everywhere: use dykstra", t.kind.name)
	}
}

// keysWithDim lists the keys whose rows are as long as x.
func (t *termPlan) keysWithDim() []string {
	if t.has("map") {
		return []string{"map"}
	}
	return t.kind.vectors
}

// readKeys reads the keys of the kind.
func (t *termPlan) readKeys(dim length) {
	if t.kind.name == "" {
		return
	}
	valid := t.watch()
	if t.has("map") {
		dim = t.readMap(dim)
	}
	mapNumbers := 3 * float64(len(t.linearMap)) * float64(t.dim)
	t.make = t.kind.read(t, dim)
	t.numbers += mapNumbers
	t.warnOfUnread("on a function of kind " + t.kind.name)
	if !valid() || dim.n == 0 {
		t.make = nil
	}
}

// readMap returns the dimension of g in g(Ax).
func (t *termPlan) readMap(dim length) length {
	if t.kind.onData || t.kind.name == planted {
		t.take("map")
		t.fail(t.at("map"), "this key cannot be used with a function of kind %s: remove it", t.kind.name)
		return dim
	}
	t.linearMap, _ = t.matrix("map", length{}, dim)
	if t.linearMap == nil {
		return length{}
	}
	rows := len(t.linearMap)
	t.note("map_split", "%s has a map A, which is split off with its own regulariser, "+
		"so the term that is actually solved is g(Ax) + ½‖Ax‖², where g is the %s", t.key, t.kind.name)
	return length{rows, "map has " + wording.Counted(rows, "row")}
}

// finish constructs one trial function, to find the errors that only its constructor can detect, such as a matrix that
// is not positive semidefinite.
func (t *termPlan) finish() {
	if t.make != nil && len(t.nodes) > 0 && !t.oversize && t.kind.name != randomQuadratic {
		f, err := t.make(0, engine.Seed{}.Stream("trial", 0))
		if t.accept(t.place, err) && t.kind.registered {
			t.tryFunction(f)
		}
	}
	t.section = nil
}
