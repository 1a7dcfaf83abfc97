package scenarios

import (
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// key is a known key. The decoder says what its value means; the schema says
// just enough to find misspelt keys, follow overrides and collect files.
type key struct {
	name    string
	form    form
	members []key // of a table, or of each table of a list, in the order written
}

type form uint8

const (
	plainForm form = iota
	textForm       // an override's value is taken as typed
	fileForm       // text that names a file; with members, a table in its place
	fileOrNumberForm
	tableForm // some tables have a short form too, such as a number for a delay
	listForm  // a list of tables
)

func keys(f form, names string) []key {
	var list []key
	for name := range strings.FieldsSeq(names) {
		list = append(list, key{name: name, form: f})
	}
	return list
}

func plain(names string) []key { return keys(plainForm, names) }

func fileKeys(name string) []key {
	return []key{{name: name, form: fileForm}, {name: "encoding", form: textForm}}
}

func nested(f form, name string, members ...[]key) []key {
	return []key{{name, f, slices.Concat(members...)}}
}

var (
	layoutKeys = slices.Concat(plain("columns drop_columns drop_incomplete header"), keys(textForm, "separator decimal"))
	dataKeys   = slices.Concat(
		nested(fileForm, "data", plain("kind rows features noise correlation")), keys(textForm, "encoding target"), layoutKeys,
		plain("standardize intercept"), nested(tableForm, "split", plain("kind alpha")), keys(fileOrNumberForm, "test"))
	delayKeys = slices.Concat(plain("kind min max mean median sigma shape"), fileKeys("file"), layoutKeys)
)

func delayKey(name string) []key { return nested(tableForm, name, delayKeys) }

var (
	failuresKey = nested(tableForm, "failures", delayKey("up"), delayKey("down"))
	linkKeys    = slices.Concat(
		plain("loss coordinate_loss duplication bandwidth coordinates_per_message"),
		nested(tableForm, "burst", plain("enter leave loss")), failuresKey,
		nested(tableForm, "quantize", plain("step stochastic")), plain("noise"))
)

var schema = nested(tableForm, "",
	plain("format"), keys(textForm, "name description"), plain("seed replicate"),
	nested(tableForm, "graph",
		plain("kind nodes columns branching neighbors attach probability radius edges directed"),
		fileKeys("file"), plain("format header"), keys(textForm, "separator"), plain("largest_component")),
	nested(tableForm, "problem",
		plain("dim lambda"), nested(tableForm, "anchor", plain("kind mean sigma")), plain("optimum"),
		nested(listForm, "function",
			plain("kind nodes access map shared matrix linear constant weight center lower upper radius normal offset kink delta"),
			dataKeys)),
	nested(tableForm, "algorithm", algorithmKeys()),
	nested(tableForm, "compute",
		delayKey("delay"), nested(tableForm, "cost", plain("prox gradient")), failuresKey,
		nested(listForm, "override", plain("nodes"), delayKey("delay")),
		nested(listForm, "pause", plain("nodes from to"))),
	nested(tableForm, "network",
		nested(tableForm, "latency", delayKeys, plain("scale round_trip speed missing"), delayKey("jitter")), linkKeys,
		nested(listForm, "override", plain("edges"), delayKey("latency"), linkKeys),
		nested(listForm, "outage", plain("edges from to")),
		nested(listForm, "partition", plain("groups nodes from to"))),
	nested(tableForm, "stop", plain("rounds time "+strings.Join(budgetKeys(), " ")+" tolerance on stall")),
	nested(tableForm, "record", plain("every estimates")),
	nested(tableForm, "sweep", plain("replicates vary"), nested(tableForm, "tune", plain("replicates cost"))),
)[0]

// algorithmKeys begins with the keys of format 1, in the order that it had. That
// order is part of the text that names a sweep's runs.
func algorithmKeys() []key {
	members := slices.Concat(plain("name"), keys(textForm, "custom"), plain("mode protocol"), []key{scheduleKey},
		plain("block_size cuts retire_after step penalty relaxation access"))
	for _, kind := range algorithmKinds {
		members = withKeys(members, kind.Keys)
	}
	return members
}

// withKeys adds the keys that are not yet among the members.
func withKeys(members []key, more []Key) []key {
	for _, k := range more {
		if !slices.Contains(names(members), k.shape().name) {
			members = append(members, k.shape())
		}
	}
	return members
}

func names(members []key) []string {
	list := make([]string, len(members))
	for i, m := range members {
		list[i] = m.name
	}
	return list
}

func (k *key) position(name string) int {
	return slices.IndexFunc(k.members, func(m key) bool { return m.name == name })
}

func (k *key) member(name string) *key {
	if i := k.position(name); i >= 0 {
		return &k.members[i]
	}
	return nil
}

// checkKeys reports every key under v that the schema does not know.
func (k *key) checkKeys(v *tomltree.Value, at place, r *report) {
	if v.Is(tomltree.Array) && k.form == listForm {
		for i, entry := range v.Items {
			k.checkKeys(entry, at.index(i, entry.Line), r)
		}
	}
	if !v.Is(tomltree.Table) || k.members == nil {
		return
	}
	for _, m := range v.Items {
		switch known := k.member(m.Key); {
		case known == nil && r.failures >= mostListed:
			r.failures++
		case known == nil:
			r.fail(at.member(tomltree.QuoteKey(m.Key), m.Line), "%s", k.unknown(m.Key))
		case known.members != nil:
			known.checkKeys(m, at.member(m.Key, m.Line), r)
		}
	}
}

// mapFiles returns v with each file's path replaced.
func (k *key) mapFiles(v *tomltree.Value, replace func(path *tomltree.Value) string) *tomltree.Value {
	if (k.form == fileForm || k.form == fileOrNumberForm) && v.Is(tomltree.String) {
		mapped := v.Clone()
		mapped.Text = replace(v)
		return mapped
	}
	if k.members == nil || !v.Is(tomltree.Table) && !(v.Is(tomltree.Array) && k.form == listForm) {
		return v
	}
	mapped := v.Clone()
	for i, item := range v.Items {
		if v.Is(tomltree.Array) {
			mapped.Items[i] = k.mapFiles(item, replace)
		} else if known := k.member(item.Key); known != nil {
			mapped.Items[i] = known.mapFiles(item, replace)
		}
	}
	return mapped
}
