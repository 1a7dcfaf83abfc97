package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// graphML reads a stream of tokens, so that no tree of the document is built.
type graphML struct {
	*builder
	keys   map[string]string // attribute names by key id
	open   []element
	text   []byte // of the attribute being read
	graphs int
}

type element struct {
	edgeDefault string // of the graph that it lies in
	name        string
	node        int32  // the node that this element is or describes, or −1
	attribute   string // what its text says about that node
}

func (e element) describesNode() bool { return e.node >= 0 && e.attribute != "" }

func (f *builder) readGraphML(text string) error {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	// The text is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	r := &graphML{builder: f, keys: map[string]string{}, open: []element{{node: -1}}}
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		}
		line, _ := decoder.InputPos()
		if err != nil {
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return fmt.Errorf("line %d is not valid XML (%w): fix it, or export the file again", line, err)
		}
		if err := r.take(token, line); err != nil {
			return err
		}
	}
}

func (r *graphML) take(token xml.Token, line int) error {
	switch token := token.(type) {
	case xml.StartElement:
		if len(r.open) > limits.Nesting {
			return tooDeep(line)
		}
		e, err := r.start(token, line)
		r.open = append(r.open, e)
		return err
	case xml.CharData:
		if r.open[len(r.open)-1].describesNode() {
			r.text = append(r.text, token...)
		}
	case xml.EndElement:
		if e := r.open[len(r.open)-1]; e.describesNode() {
			r.describe(e.node, e.attribute, string(r.text))
			r.text = r.text[:0]
		}
		r.open = r.open[:len(r.open)-1]
	}
	return nil
}

// edgeKinds turns an edge's own attribute "directed" into the words of edgedefault.
var edgeKinds = map[string]string{"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}

// xmlFormats names other formats by their outermost element.
var xmlFormats = map[string]string{
	"gexf": "GEXF", "gxl": "GXL", "graph": "XGMML", "section": "yEd's XGML", "svg": "SVG", "html": "HTML",
}

func (r *graphML) start(tag xml.StartElement, line int) (e element, err error) {
	parent := r.open[len(r.open)-1]
	e = element{name: tag.Name.Local, node: parent.node, edgeDefault: parent.edgeDefault}
	switch path := parent.name + "/" + e.name; {
	case parent.name == "" && e.name != "graphml":
		err = foreignFormat(cmp.Or(xmlFormats[e.name], fmt.Sprintf("XML of the kind <%.40s>", e.name)))
	case path == "graphml/key":
		r.keys[attribute(tag, "id")] = attribute(tag, "attr.name")
	case path == "graphml/graph", path == "node/graph" && parent.node >= 0:
		e.edgeDefault = cmp.Or(attribute(tag, "edgedefault"), e.edgeDefault)
		e.node, err = -1, r.startGraph(parent)
	case path == "graph/node":
		e.node, err = r.declare(attribute(tag, "id"), line)
		if err == nil {
			r.nodes[e.node].isGroup = attribute(tag, "yfiles.foldertype") != ""
		}
	case path == "graph/edge":
		kind := cmp.Or(edgeKinds[attribute(tag, "directed")], e.edgeDefault)
		r.directed = r.directed || kind == "directed"
		err = r.link(attribute(tag, "source"), attribute(tag, "target"), line)
		if err == nil && kind == "undirected" {
			r.markLatest(bothWays)
		}
	case path == "graph/hyperedge":
		err = fmt.Errorf("line %d: a hyperedge cannot be simulated: replace it with edges", line)
	case path == "node/data":
		key := attribute(tag, "key")
		e.attribute = cmp.Or(r.keys[key], key)
	case e.name == "NodeLabel": // yEd's
		e.attribute = "label"
	case parent.name == "graph" && e.name != "data" && e.name != "desc":
		err = fmt.Errorf("line %d: <%s> is not allowed within <graph>: use <node> or <edge>", line, e.name)
	}
	return e, err
}

func (r *graphML) startGraph(parent element) error {
	if parent.name == "node" {
		r.nodes[parent.node].isGroup = true
		r.Note("the nodes within node %q were added as ordinary nodes of the graph", r.nodes[parent.node].id)
		return nil
	}
	r.graphs++
	if r.graphs > 1 {
		return errSeveralGraphs
	}
	return nil
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
