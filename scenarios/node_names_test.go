package scenarios

import (
	"strings"
	"testing"
)

var namedGraphs = map[string]string{
	"cities.txt":  "Oslo Rome\nRome Lima\nLima Kyiv\nKyiv Oslo\n",
	"numbers.txt": "3 1\n1 2\n2 3\n",
	"islands.txt": "Oslo Rome\nLima Kyiv\nKyiv Bern\n",
	"twins.gml": `graph [ node [ id 0 label "Paris" ] node [ id 1 label "Paris" ] node [ id 2 label "Rome" ]
		edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]`,
}

func TestNamesStandForNodesWhereverNumbersDo(t *testing.T) {
	const text = `
graph.file = "cities.txt"
problem = { dim = 1, function = [{ kind = "random_quadratic", nodes = ["Lima", 0] }] }
algorithm = { schedule = [
  { nodes = ["Lima", "Oslo"] }, { edges = [["Oslo", "Rome"], ["Lima", "Kyiv"]] }, { edges = [["Rome", 2]] }] }
compute.override = [{ nodes = ["Kyiv"], delay = 5 }]
compute.pause = [{ nodes = ["Rome"], to = 3 }]
network.override = [{ edges = [["Lima", "Rome"]], loss = 0.5 }]
network.outage = [{ edges = [["Kyiv", "Oslo"]], to = 4 }]
network.partition = [{ groups = [["Oslo"], ["Rome", "Lima"]], to = 2 }, { nodes = ["Kyiv"], to = 1 }]`
	dir := folder(t, namedGraphs)
	byNumber := strings.NewReplacer(`"Oslo"`, "0", `"Rome"`, "1", `"Lima"`, "2", `"Kyiv"`, "3").Replace(text)
	named := parse(t, text, dir)
	wantSameRun(t, build(t, named), build(t, parse(t, byNumber, dir)))
	wantRepeatable(t, named)
}

func TestOnlyAQuotedNumberIsAName(t *testing.T) {
	s := parse(t, `graph.file = "numbers.txt"
problem.dim = 1
compute.override = [{ nodes = ["2", "3", 1], delay = 5 }]`, folder(t, namedGraphs))
	wantEqual(t, "the nodes", build(t, s).World.ComputeOverrides[0].Nodes, []int{2, 0, 1})
}

func TestAWrongNameIsExplained(t *testing.T) {
	dir := folder(t, namedGraphs)
	for _, c := range []struct{ graph, outage, want string }{
		{`file = "cities.txt"`, `"oslo", 1`, `no node named "oslo": did you mean "Oslo"?`},
		{`file = "cities.txt"`, `"Kyev", 0`, `did you mean "Kyiv"?`},
		{`file = "cities.txt"`, `"2", 1`, `such as "Oslo", or a number from 0 to 3 without quotes`},
		{`file = "cities.txt"`, `"Oslo", "Lima"`,
			`between 0 ("Oslo") and 2 ("Lima"): the neighbours of 0 ("Oslo") are 1 ("Rome"), 3 ("Kyiv")`},
		{`file = "twins.gml"`, `"Paris", "Rome"`, `"Paris" belongs to nodes 0, 1: give a number`},
		{`file = "islands.txt", largest_component = true`, `"Oslo", 1`, `largest component of the graph has no node`},
		{`file = "absent.txt"`, `"Oslo", "Rome"`, `absent.txt`},
		{`kind = "ring", nodes = 3`, `"Oslo", 1`, `give a node's number`},
	} {
		text := "problem.dim = 1\ngraph = {" + c.graph + "}\nnetwork.outage = [{ edges = [[" + c.outage + "]], to = 1 }]"
		_, err := Parse("test.toml", []byte(text), dir)
		wantErrors(t, err, c.want)
	}
}

func TestANodeThatCrashesCanBeNamed(t *testing.T) {
	s := parse(t, `graph.file = "cities.txt"
problem.dim = 1
compute.crash = [{ nodes = ["Lima"], at = 2, back = 9 }]`, folder(t, namedGraphs))
	wantEqual(t, "the nodes", build(t, s).World.Crashes[0].Nodes, []int{2})
	wantRepeatable(t, s)
}
