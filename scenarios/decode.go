package scenarios

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/topology"
)

// format is the version of the scenario format that this program reads and writes.
const format = 1

// decoder holds the results of the tables read so far that later tables depend on. A field that is unknown because of
// an error stays zero, and the checks that need it are skipped.
type decoder struct {
	*report
	source
	inputs inputList
	seed   engine.Seed
	// dry skips generating the graph, and all checks that need it.
	dry bool
	// oversize says that a size limit was exceeded, so nothing large may be allocated.
	oversize bool
	tuned    []tunedKey

	nodes, dim int
	graphPlan  *graphPlan
	graph      *topology.Graph
	everyNode  []int
	everyEdge  []int
	listed     float64 // the lengths of everyNode and everyEdge, summed over their uses
	generated  float64 // rows × features of the generated data so far
	// batchShare is the fraction of the rows that a gradient of every loss reads, or 0 if it reads them all.
	batchShare float64
	hasData    bool // whether some function is a sum over rows of data

	// nodesByName lists the nodes that have each name. It is nil until the scenario uses a name.
	nodesByName map[string][]int
}

// decode validates a TOML tree and makes the scenario. It reuses the earlier graph if [graph] has not changed.
func decode(src source, r *report, earlier *graphPlan, dry bool) (*Scenario, error) {
	d := &decoder{report: r, source: src, dry: dry}
	top := (&section{decoder: d}).open(&schema, place{}, src.tree, true)
	if !top.readFormat() {
		return nil, r.err()
	}
	schema.checkKeys(src.tree, place{}, r)

	s := &Scenario{source: src, filled: top.out}
	s.setup.Name = top.readHeading()
	s.sweep = top.readSweep()
	d.graphPlan = top.table("graph").readGraph(earlier)
	method := top.table("algorithm")
	kind := algorithmKind(method.entry("name", algorithmNames()))
	s.problem = top.table("problem").readProblem(kind.oneNode, method.readMethodAccess(kind))
	d.hasData = slices.ContainsFunc(s.problem.terms, func(t *termPlan) bool { return t.kind.onData })
	s.setup.Algorithm = method.readAlgorithm(kind, s.problem)
	// The graph is generated only now, when all sizes are known to be within the limits.
	s.graph, s.setup.Graph = d.graphPlan, d.makeGraph()
	s.setup.World = top.readWorld(s.setup.Algorithm)
	s.setup.Stop = top.table("stop").readStop(&s.setup.World, s.setup.Algorithm)
	s.setup.Record = top.table("record").readRecord(s.setup.Stop)
	s.setup.Columns, s.tuned = columns, d.tuned
	if err := r.err(); err != nil {
		return nil, err
	}
	s.inputs, s.readings, s.setup.Remarks = d.inputs, r.readings, r.remarks()
	return s, nil
}

// readFormat returns false for a newer format. That is then the only error, since many of its keys would be unknown.
func (s *section) readFormat() bool {
	if n, _ := s.in.Get("format").Whole(); n > format {
		s.fail(s.at("format"), "the file has format %d, but this program reads only format %d: install a newer version",
			n, format)
		return false
	}
	s.integer("format")
	return true
}

func (s *section) readHeading() (name string) {
	name = s.withDefault("name", tomltree.NewString(stem(s.file))).text("name")
	if strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl) {
		s.fail(s.at("name"), "the name must be one line of text and must not be empty")
	}
	s.text("description")
	s.seed.Base = uint64(s.integer("seed"))
	s.seed.Replicate = uint64(s.integer("replicate"))
	return name
}

func stem(file string) string {
	name := strings.TrimSuffix(filepath.Base(file), ".gz")
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, strings.TrimSuffix(name, filepath.Ext(name)))
	if strings.TrimSpace(name) == "" {
		return "scenario"
	}
	return name
}

func (s *section) readWorld(a Algorithm) events.Config {
	world := events.Config{Seed: s.seed}
	s.table("compute").readCompute(&world)
	if !algorithmKind(a.Name).oneNode {
		s.table("network").readNetwork(&world, a)
	} else if s.has("network") {
		s.warn(remark.NoEffect, s.at("network"),
			"this table has no effect with the algorithm bundle, which runs on one node: remove it")
	}
	return world
}

// exceeds reports an error, and returns true, if a size is above its limit. Sizes are floats so that a product cannot
// overflow.
func (d *decoder) exceeds(at place, what string, size float64, limit int, fix string) bool {
	if size > float64(limit) {
		d.oversize = true
		d.fail(at, "%s is %.0f, which is above the limit of %d: %s", what, size, limit, fix)
	}
	return size > float64(limit)
}
