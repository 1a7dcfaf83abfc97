package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// dense returns each row's features and then its target.
func dense(d *Dataset) (rows [][]float64) {
	for r := range d.Rows {
		row := make([]float64, d.Cols)
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			row[d.Index[k]] = d.Value[k]
		}
		rows = append(rows, append(row, d.Target[r]))
	}
	return rows
}

// A fileCase wants the numbers as fmt prints them, or else a part of the error.
type fileCase struct {
	name, text string
	options    Options
	want       string
}

func check[T any](t *testing.T, cases []fileCase, read func(name, text string, o Options) (T, error)) {
	t.Helper()
	for _, c := range cases {
		got, err := read("f.csv", c.text, c.options)
		if strings.HasPrefix(c.want, "[") {
			if err != nil || fmt.Sprint(got) != c.want {
				t.Errorf("%s: got %v, %v; want %s", c.name, got, err, c.want)
			}
		} else if err == nil || !strings.HasPrefix(err.Error(), "f.csv: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, %v; want an error with %q", c.name, got, err, c.want)
		}
	}
}

func readDense(name, text string, o Options) ([][]float64, error) {
	d, err := ReadDataset(name, text, o)
	if err != nil {
		return nil, err
	}
	return dense(d), nil
}

const twoRows = "[[1.5 0 1] [-2 1234.5 -1]]"

var (
	yes, no = new(true), new(false)

	datasetForms = []fileCase{
		{"commas", "a,b,y\n1.5,0,1\n-2,1234.5,-1\n", Options{}, twoRows},
		{"no header", "1.5,0,1\n-2,1234.5,-1", Options{}, twoRows},
		{"tabs", "a b\tc, d\ty\n1.5\t0\t1\n-2\t1234.5\t-1\n", Options{}, twoRows},
		{"aligned", "   a       b   y\n 1.5       0   1\n  -2  1234.5  -1\n", Options{}, twoRows},
		{"decimal commas", "a;b;y\n1,5;0;1\n-2;1234,5;-1\n", Options{}, twoRows},
		{"decimal commas and spaces", "1,5 0 1\n-2 1234,5 -1\n", Options{}, twoRows},
		{"decimal commas, not 2 206", "-9,2 206,3\n", Options{}, "[[-9.2 206.3]]"},
		{"decimal commas in quotes", "\"1,5\",0,1\n-2,\"1234,5\",-1\n", Options{Decimal: ","}, twoRows},
		{"thousands", "1.5,0,1\n−2, \"1,234.5\" ,-1\n", Options{}, twoRows},
		{"German thousands", "1,5;0;1\n-2;1.234,5;-1\n", Options{}, twoRows},
		{"Excel's hint", "sep=;\n1.5;0;1\n-2;1234.5;-1\n", Options{}, twoRows},
		{"titles and empty rows", "Trial 7, 2024\n\nExport,,\na,b,y\n1.5,0,1\n,,\n\n-2,1234.5,-1\n",
			Options{Target: "y"}, twoRows},
		{"units", "a,b,y\nkg,m,s\n1.5,0,1\n-2,1234.5,-1\n", Options{Target: "y"}, twoRows},
		{"margins", ",a,b,y,\n,1.5,0,1,\n,-2,1234.5,-1,\n", Options{}, twoRows},
		{"quotes", "\"a\n\"\"x\"\"\",\"b\",y\n\"1.5\",0,1\n-2,1234.5,-1\n", Options{}, twoRows},
		{"NumPy's header", "# y a b\n1 1.5 0\n-1 -2 1234.5\n", Options{Target: "y"}, twoRows},
		{"pandas' index", ",a,b,y\n0,1.5,0,1\n1,-2,1234.5,-1\n", Options{}, twoRows},
		{"pandas without names", ",0,1,2\n0,1.5,0,1\n1,-2,1234.5,-1\n", Options{}, twoRows},
		{"R's row names", "\"a\" \"b\" \"y\"\n\"1\" 1.5 0 1\n\"2\" -2 1234.5 -1\n", Options{}, twoRows},
		{"R's row names without quotes", "a\tb\ty\n1\t1.5\t0\t1\n2\t-2\t1234.5\t-1\n", Options{Target: "y"}, twoRows},
		{"the same, with the header announced", "a b y\n1 1.5 0 1\n2 -2 1234.5 -1\n", Options{Header: yes}, twoRows},
		{"R's row names that are words", "a b y\nFiat 1.5 0 1\nVolvo -2 1234.5 -1\n", Options{Target: "y"}, twoRows},
		{"R's shuffled rows", "a b y\n9 1.5 0 1\n4 -2 1234.5 -1\n", Options{Drop: []string{"0"}, Target: "y"}, twoRows},
		{"a column rownames", "rownames,a,b,y\n7,1.5,0,1\n3,-2,1234.5,-1\n", Options{}, twoRows},
		{"a running number", "ID,a,b,y\n1,1.5,0,1\n2,-2,1234.5,-1\n", Options{}, twoRows},
		{"an id that is the only feature", "id,y\n1,5\n2,7\n", Options{}, "[[1 5] [2 7]]"},
		{"an index that does not count", "index,a,y\n3,1,5\n2,1,7\n", Options{}, "[[3 1 5] [2 1 7]]"},
		{"a title above x and y", "Results\n1 5\n2 7\n", Options{}, "[[1 5] [2 7]]"},
		{"saved twice by pandas", ",Unnamed: 0,a,b,y\n0,0,1.5,0,1\n1,1,-2,1234.5,-1\n", Options{}, twoRows},
		{"truth values", "a,b,y\nTrue,2,1\nFALSE,3,0\n", Options{}, "[[1 2 1] [0 3 0]]"},
		{"NumPy's header, announced", "# a b y\n1.5 0 1\n-2 1234.5 -1\n", Options{Header: yes}, twoRows},
		{"a separator that is given", "1,5 200,5\n", Options{Separator: ','}, "[[1 5200 5]]"},
		{"a header of numbers", "0,1,2\n1.5,0,1\n-2,1234.5,-1\n", Options{Header: yes}, twoRows},
		{"picked columns", "Y,b,id,a\n1,0,p,1.5\n-1,1234.5,q,-2\n",
			Options{Target: "y", Columns: []string{"a", "1"}}, twoRows},
		{"a dropped last column", "1.5,0,1,ok\n-2,1234.5,-1,\n", Options{Drop: []string{"3"}}, twoRows},
		{"incomplete rows", "a,b,y\nNA,1,1\n1.5,0,1\n#N/A,1,1\n-2,1234.5,-1\n1,1,\n", Options{DropIncomplete: true}, twoRows},
		{"class names", "1.5,0,Yes\n-2,1234.5,no\n", Options{}, twoRows},
		{"times are not LIBSVM", "12:30 1.5 0 1\n12:31 -2 1234.5 -1\n", Options{Drop: []string{"0"}}, twoRows},
		{"LIBSVM", "+1 1:1.5 \n-1 1:-2 2:1234.5\n", Options{}, twoRows},
		{"LIBSVM from 0", "# made by hand\n1 qid:3 0:1.5 1:0 # first\n\n-1\tqid:3 1:1234.5 0:-2\n", Options{}, twoRows},
		{"LIBSVM with a bare label", "3\n4 2:1\n", Options{}, "[[0 0 3] [0 1 4]]"},
		{"LIBSVM with picked features", "1 2:9 3:1.5\n-1 1:1234.5 3:-2\n1 1:nan\n",
			Options{Columns: []string{"2", "0"}, DropIncomplete: true}, twoRows},
	}

	badDatasets = []fileCase{
		{"empty", "\n# nothing\n", Options{}, "no rows"},
		{"only a header", "a,b\n", Options{}, "no rows"},
		{"one column", "1\n2\n", Options{}, "no column besides the target"},
		{"a missing cell", "a,b,y\n1,2,3\n4,,6\n", Options{},
			`line 3, column "b" has no value: fill it in, or set drop_incomplete`},
		{"a missing cell on top", "NA,yes\n1,no\n2,yes\n", Options{}, "line 1, column 0 (from 0) has no value"},
		{"an error cell is no comment", "1,2\n#DIV/0!,3\n", Options{}, "line 2, column 0"},
		{"a text column", "id,a,y\np,1,2\nq,3,4\n", Options{}, `drop_columns = ["id"]`},
		{"infinity", "inf,inf\n1,2\n", Options{}, "line 1"},
		{"Go's number syntax", "1,2\n1_0,0x10\n", Options{}, `"1_0" is not a finite number`},
		{"text columns", "id,a,town,y\np,1,x,2\nq,3,z,4\n", Options{}, `drop_columns = ["id", "town"]`},
		{"one more text column", "id,a,town,y\np,1,x,2\n", Options{Drop: []string{"id"}}, `drop_columns = ["id", "town"]`},
		{"a column whose number is a name", "a,a,0,y\np,1,2,3\nq,1,2,3\n", Options{Header: yes}, `drop_columns = ["00"]`},
		{"row names or a title", "a b y\n2 1.5 0 1\n1 -2 1234.5 -1\n", Options{}, "line 1 has one cell fewer"},
		{"a header of another width", "top speed,y\n1.5,2,3,4\n5,6,7,8\n", Options{Header: yes}, "line 1 has 2 cells"},
		{"a class that lost a character", "1,gr\ufffdn\n2,rot\n", Options{}, "not valid UTF-8"},
		{"a short row", "1,2,3\n4,5\n6,7,8\n", Options{}, "line 2 has 2 cells"},
		{"a short first row", "1,2\n3,4,5\n6,7,8\n", Options{}, "line 1 has 2 cells"},
		{"a slip in the first row", "1,x,3\n4,5,6\n", Options{}, "set header"},
		{"a slip in the only feature", "x,y\nabout 1,no\n2,yes\n3,no\n", Options{}, `"about 1"`},
		{"numbered columns", "0,1,2\n4,5,6\n", Options{}, "set header"},
		{"a header that is denied", "a,y\n1,2\n", Options{Header: no}, `"a" is not`},
		{"1,234", "1,234\t1\n2,500\t0\n", Options{}, "set decimal"},
		{"1.234 among semicolons", "1.234;1\n2.500;0\n", Options{}, "set decimal"},
		{"both marks", "1.5;1\n2,5;0\n", Options{}, "line 1 has a decimal point (1.5) and line 2 a decimal comma"},
		{"the wrong mark", "1.5;1\n", Options{Decimal: ","}, "does not match decimal"},
		{"an open quote", "1,2\n\"3,4\n5,6\n", Options{}, "line 2 opens a quote"},
		{"an unknown target", "a,b\n1,2\n", Options{Target: "c"}, `no column "c"`},
		{"a repeated name", "a,a,b\n1,2,3\n", Options{Target: "a"}, "several columns"},
		{"three classes", "1,a\n2,b\n3,c\n", Options{}, "third class"},
		{"a word among targets", "1,1\n2,l\n", Options{}, `"l" here but "1" on line 1`},
		{"a repeated index", "1 1:2 1:3\n", Options{}, "line 1: index 1 occurs twice"},
		{"a broken pair", "1 1:2\n1 1:2 3\n", Options{}, `line 2: "3" is not an index:value`},
		{"no label", "1:2 2:3\n", Options{}, "is not a label"},
		{"several labels", "1,2 1:3\n", Options{}, "is not a label"},
		{"a huge index", "1 99999999999:1\n", Options{}, "past the limit"},
	}
)

func TestDatasetsReadTheSameInEveryForm(t *testing.T) { check(t, datasetForms, readDense) }

func TestBadOrAmbiguousDatasetsAreRefusedWithTheCause(t *testing.T) { check(t, badDatasets, readDense) }

func TestATableOfTooManyCellsIsRefusedBeforeItIsRead(t *testing.T) {
	text := strings.Repeat(strings.Repeat("1,", 9999)+"1\n", 30) + strings.Repeat("1\n", limits.TableCells/10_000)
	check(t, []fileCase{{"wide and long", text, Options{}, "past the limit"}}, readDense)
}

func TestDecisionsAreNoted(t *testing.T) {
	d, err := ReadDataset("f", "Trial\n,x,y\n0,1,cat\n1,,cat\n2,3,dog\n", Options{DropIncomplete: true})
	if err != nil || !d.TextLabels {
		t.Fatalf("got %+v, %v", d, err)
	}
	for _, want := range []string{"f: line 1", "row labels", "left out 1 of 3 rows", `"dog" is +1`} {
		if !strings.Contains(strings.Join(d.Notes, "\n"), want) {
			t.Errorf("notes %q lack %q", d.Notes, want)
		}
	}
}

func TestAPossibleOtherReadingGetsAWarningUntilItsKeyIsSet(t *testing.T) {
	for _, c := range []fileCase{
		{"pandas' header", "0,1\n5,6\n", Options{Header: no}, "header = true"},
		{"a feature that counts", "t,a,y\n1,5,1\n2,3,1\n3,8,0\n4,1,1\n", Options{Columns: []string{"t", "a"}},
			`drop_columns = ["t"]`},
		{"a short header or a title", "My data\n1 5 6\n2 7 8\n", Options{Header: no}, "header = false"},
		{"a title or a short header", "My data\n2001 5 6\n2002 7 8\n", Options{Header: no}, "header = false"},
		{"the target first", "y,a,b\n1,5,2\n0,3,1\n", Options{Target: "y"}, `target = "y" if`},
		{"a feature titled as a target", "a,Class,b\n7,1,2\n3,2,1\n", Options{Target: "b"}, `else target = "b"`},
		{"two separators", "1,5 200,5\n", Options{Separator: Spaces}, `separator = "comma"`},
	} {
		d, err := ReadDataset("f", c.text, Options{})
		if err != nil || len(d.Warnings()) != 1 || !strings.Contains(d.Warnings()[0], c.want) {
			t.Errorf("%s: got %+v, %v", c.name, d, err)
		}
		d, err = ReadDataset("f", c.text, c.options)
		if err != nil || len(d.Warnings()) > 0 {
			t.Errorf("%s, with its key: got %+v, %v", c.name, d, err)
		}
	}
}

func TestATitleThatLeavesTheLastColumnTheLikelyTargetGetsNoWarning(t *testing.T) {
	for _, header := range []string{"x,y,z", "class,a,y", "y,a,label"} {
		if d, err := ReadDataset("f", header+"\n7,1,2\n3,2,1\n", Options{}); err != nil || len(d.Warnings()) > 0 {
			t.Errorf("%s: got %+v, %v", header, d, err)
		}
	}
}

func TestTheSummaryNamesTheFeaturesAndTheTarget(t *testing.T) {
	d, err := ReadDataset("f", ";y;a;b\n0;1;2;3\n1;4;5;6\n", Options{Target: "y"})
	const want = `f: a table separated by semicolons, with a header; 2 rows; 2 features: "a", "b"; target: "y"`
	if err != nil || d.Summary != want {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestAWideSparseFileStaysSparse(t *testing.T) {
	d, err := ReadDataset("f", "1 1:2 1000000:3\n", Options{})
	if err != nil || d.Cols != 1_000_000 || !slices.Equal(d.Index, []int32{0, 999_999}) {
		t.Errorf("got %+v, %v", d, err)
	}
}

// A table written in any dialect reads back the same, unless the dialect leaves
// the decimal mark in doubt.
func TestRandomTablesAreNeverMisread(t *testing.T) {
	r, refused := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		separator := []string{",", ", ", ";", "\t", " ", "|"}[r.IntN(6)]
		mark := []string{".", ","}[r.IntN(2)]
		quote := ""
		if r.IntN(4) == 0 || separator[:1] == mark {
			quote = `"`
		}
		rows, columns, scale := 1+r.IntN(5), 2+r.IntN(4), math.Pow(10, float64(r.IntN(5)))
		text := []string{"", "Results\n", "Results of run 3, May 2024\n\n"}[r.IntN(3)]
		if text != "" || r.IntN(2) == 0 {
			text += strings.Join([]string{"x1", "x2", "age", "b", "y"}[:columns], separator) + "\n"
		}
		want := make([][]float64, rows)
		for i := range want {
			cells := make([]string, columns)
			for j := range cells {
				want[i] = append(want[i], float64(r.IntN(4000)-1000)/scale)
				cells[j] = quote + strings.Replace(fmt.Sprint(want[i][j]), ".", mark, 1) + quote
			}
			text += strings.Join(cells, separator) + "\n"
		}
		got, err := readDense("f", text, Options{})
		if err != nil && strings.Contains(err.Error(), "set decimal") {
			refused++
			got, err = readDense("f", text, Options{Decimal: mark})
		}
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if refused > 150 {
		t.Errorf("%d of 3,000 tables needed the key decimal", refused)
	}
}

func TestADatasetSaysWhetherItWasLIBSVM(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    bool
	}{
		{"1 1:2 3:4\n-1 2:5\n", Options{}, true},
		{"1 1:2 3:4\n-1 2:5\n", Options{Columns: []string{"1", "2"}}, true},
		{"a,y\n1,2\n3,4\n", Options{}, false},
	} {
		d, err := ReadDataset("data", c.text, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if d.LIBSVM != c.want {
			t.Errorf("%q with %+v: LIBSVM is %v", c.text, c.options, d.LIBSVM)
		}
	}
}
