package table

import "testing"

func TestMarkupUnitsAndClassesInData(t *testing.T) {
	const iris = "1,setosa\n2,Virginica\n3,versicolor\n4,setosa\n"
	check(t, []fileCase{
		{"ARFF", "% about\n@RELATION r\n@ATTRIBUTE 'y 1' {'a b',c}\n@attribute a real\n@attribute b real\n\n@DATA\n" +
			"c,1.5,0\n%more\n'a b',-2,1234.5\n", Options{Target: "y 1"}, twoRows},
		{"a comment after a row of ARFF", "@relation r\n@attribute 'a %' real\n@attribute b real\n@attribute y {n,p}\n" +
			"@data\n1.5,0,p % first\n-2,1234.5,n\n", Options{Columns: []string{"a %", "b"}}, twoRows},
		{"ARFF with weights", "@relation r\n@attribute a real\n@data\n1,{5}\n2,{3}\n", Options{}, "have weights"},
		{"sparse ARFF", "@relation r\n@attribute a real\n@data\n{0 1}\n", Options{}, "sparse ARFF"},
		{"a comment among the rows", "1.5,0,1\n% second day\n-2,1234.5,-1\n", Options{}, twoRows},
		{"a header that starts with %", "% fat,b,y\n1.5,0,1\n-2,1234.5,-1\n",
			Options{Columns: []string{"% fat", "b"}}, twoRows},
		{"a fence", "```csv\na,b,y\n1.5,0,1\n-2,1234.5,-1\n```\n", Options{}, twoRows},
		{"Markdown", "| a | b | **y** |\n|--:|:--|---|\n| 1.5 | 0 | 1 |\n| -2 | **1234.5** | -1 |\n",
			Options{Target: "y"}, twoRows},
		{"a short rule", "| a | b | y |\n|:-:|-:|:-|\n| 1.5 | 0 | 1 |\n| -2 | 1234.5 | -1 |\n",
			Options{Target: "y"}, twoRows},
		{"a unit in a feature", "a,b,y\n12 kg,1,2\n15 kg,3,4\n", Options{}, `the unit "kg"`},
		{"a unit in the target", "a,y\n1,5%\n2,7%\n3,9%\n", Options{}, `the unit "%"`},
		{"classes with digits", "1,1st\n2,2nd\n3,3rd\n", Options{}, `classes = ["1st", "2nd"]`},
		{"words in a first column of labels", "label,a,b\ncat,1,2\ndog,3,4\n", Options{}, `set target = "label"`},
		{"two classes", iris, Options{Classes: []string{"virginica", "setosa"}}, "[[1 1] [2 -1] [4 1]]"},
		{"one against the rest", iris, Options{Classes: []string{"virginica"}}, "[[1 -1] [2 1] [3 -1] [4 -1]]"},
		{"numbers by value", "+3 1:1\n5 2:1\n8.0 1:2\n", Options{Classes: []string{"8", "3"}}, "[[1 0 1] [2 0 -1]]"},
		{"no such classes", iris, Options{Classes: []string{"a", "b"}}, `such as ["setosa"`},
		{"a missing class", "1,a\n2,NA\n", Options{Classes: []string{"a"}}, "has no value"},
	}, readDense)
	d, err := ReadDataset("f", iris, Options{Classes: []string{"setosa", "virginca"}})
	if err != nil || len(d.Doubts) != 1 || d.Doubts[0].Kind != ClassAbsent {
		t.Errorf("a misspelt class: got %+v, %v", d, err)
	}
}

func TestTheUnitOfADelayIsNamed(t *testing.T) {
	check(t, []fileCase{
		{"after a space", ",a,b\na,0 ms,3 ms\nb,4 ms,0 ms\n", Options{}, `the unit "ms"`},
		{"off the diagonal", "0 1.5s\n2s 0\n", Options{}, `the unit "s"`},
	}, readCells)
	check(t, []fileCase{{"samples", "rtt\n12ms\n13ms\n", Options{}, `the unit "ms"`}}, readValues)
}

func TestZerosThatStandApartMayBeLostPings(t *testing.T) {
	for text, want := range map[string]int{
		"41\n0\n43\n40\n": 1, "0.04\n0\n0.043\n": 1,
		"1\n0\n2\n1\n": 0, "0.01\n0\n0.03\n0.5\n": 0, "0.012\n0\n0.9\n1.4\n": 0, "41\n43\n": 0,
	} {
		if s, err := ReadSamples("f", text, Options{}); err != nil || len(s.Doubts) != want {
			t.Errorf("%q: got %+v, %v", text, s, err)
		}
	}
}
