package table

import "testing"

const twoByTwo = "[[0 1.5] [2 0]]"

var (
	matrices = []fileCase{
		{"bare", "0\t1.5\n2\t0\n", Options{}, twoByTwo},
		{"decimal commas", "0;1,5\n2;0\n", Options{}, twoByTwo},
		{"a header", "a,b\n0,1.5\n2,0\n", Options{}, twoByTwo},
		{"row labels", "a,0,1.5\nb,2,0\n", Options{}, twoByTwo},
		{"both", "Round trips\nfrom,a,b\na,0,1.5\nb,2,0\n", Options{}, twoByTwo},
		{"both, aligned", "   a  b\na  0  1.5\nb  2  0\n", Options{}, twoByTwo},
		{"an empty corner", ",a,b\na,0,1.5\nb,2,0\n", Options{}, twoByTwo},
		{"numbers for labels", ",0,1\n0,0,1.5\n1,2,0\n", Options{}, twoByTwo},
		{"other numbers for labels", "id,17,5\n17,0,1.5\n5,2,0\n", Options{}, twoByTwo},
		{"numbers for a header", "0,1\n0,1.5\n2,0\n", Options{}, twoByTwo},
		{"R's table", "\"V1\" \"V2\"\n\"1\" 0 1.5\n\"2\" 2 0\n", Options{}, twoByTwo},
		{"aligned numbers for labels", "   0  1\n0  0  1.5\n1  2  0\n", Options{}, twoByTwo},
		{"other numbers for a header", "17,5\n0,1.5\n2,0\n", Options{}, twoByTwo},
		{"a title one cell short", "Delays\n0 1.5\n1 0\n", Options{}, "[[0 1.5] [1 0]]"},
		{"hops along a path", "0,1,2\n1,0,1\n2,1,0\n", Options{}, "[[0 1 2] [1 0 1] [2 1 0]]"},
		{"missing cells", ",3,NA\n3,,4\n5,4,\n", Options{}, "[[NaN 3 NaN] [3 NaN 4] [5 4 NaN]]"},
		{"labels or an empty diagonal", ",1,2\n1,,1\n2,1,\n", Options{}, "set header"},
		{"a row too many", "0,5\n5,0\n7,8\n", Options{}, "3 rows and 2 columns"},
		{"a lost row", "0,1,2\n1,0,1\n", Options{}, "2 rows and 3 columns"},
		{"labels out of order", ",a,b\nb,2,0\na,0,1.5\n", Options{}, "different orders"},
		{"a negative delay", "0,-1\n2,0\n", Options{}, "line 1, column 1 (from 0): the delay -1 is negative"},
		{"a word in the corner", "x,3\n2,0\n", Options{}, `"x" is not a finite number`},
	}

	samples = []fileCase{
		{"a column", "1.5\n\n2\n3\n", Options{}, "[1.5 2 3]"},
		{"a header", "Pings of 3 May\nrtt (ms)\n1.5\n2\n3\n", Options{}, "[1.5 2 3]"},
		{"a row", "1.5, 2, 3\n", Options{}, "[1.5 2 3]"},
		{"one value", "1.5", Options{}, "[1.5]"},
		{"decimal commas", "delay\n1,5\n2\n3,0\n", Options{Decimal: ","}, "[1.5 2 3]"},
		{"a picked column", "time,rtt\n12:00,1.5\n12:01,2\n12:02,NA\n12:03,3\n",
			Options{Columns: []string{"rtt"}, DropIncomplete: true}, "[1.5 2 3]"},
		{"pandas' index", ",rtt\n0,1.5\n1,2\n2,3\n", Options{}, "[1.5 2 3]"},
		{"pandas' series", ",0\n0,1.5\n1,2\n2,3\n", Options{}, "[1.5 2 3]"},
		{"R's vector", "x\n1 1.5\n2 2\n3 3\n", Options{}, "[1.5 2 3]"},
		{"ping", "PING lab (127.0.0.1) 56(84) bytes of data.\n64 bytes from lab: icmp_seq=1 ttl=64 time=1.5 ms\n" +
			"Request timeout for icmp_seq 2\n" +
			"64 bytes from lab: icmp_seq=3 ttl=64 time=2 ms\n\n3 packets transmitted, 2 received, time 2003ms\n" +
			"rtt min/avg/max/mdev = 1/2/2/0 ms\n", Options{}, "[1.5 2]"},
		{"ping on Windows", "Reply from 127.0.0.1: bytes=32 time=2ms TTL=64\nRequest timed out.\n" +
			"    Minimum = 2ms, Maximum = 2ms\n", Options{}, "[2]"},
		{"a bound from ping", "Reply from 127.0.0.1: bytes=32 time<1ms TTL=64\n", Options{},
			"line 1 gives only an upper bound"},
		{"a broken reply", "64 bytes from lab: time=2 ms\n64 bytes from lab: ti\n", Options{}, "line 2 is not a ping reply"},
		{"columns that are no measurements", "64,1,9.5\n64,2,7\n64,3,8\n", Options{},
			`choose the delays with columns = ["2"] if they start with 9.5`},
		{"two columns", "rtt,host\n1.5,a\n", Options{}, `columns = ["rtt"]`},
		{"two columns or decimal commas", "1,5\n2,25\n", Options{}, `decimal = ","`},
		{"a few decimal commas", "1,5\n2\n3\n", Options{}, "[1.5 2 3]"},
		{"one number or two", "1,5\n", Options{}, `decimal = ","`},
		{"a slip on top", "12ms\n2\n3\n", Options{}, "set header"},
		{"a slip below the header", "rtt\nabout 1\n2\n3\n", Options{}, "line 2"},
		{"a negative delay", "1\n-2\n", Options{}, "negative"},
	}
)

func TestMatricesAreReadOrRefusedWithTheCause(t *testing.T) { check(t, matrices, readCells) }

func TestSamplesAreReadOrRefusedWithTheCause(t *testing.T) { check(t, samples, readValues) }

func readCells(name, text string, o Options) ([][]float64, error) {
	m, err := ReadMatrix(name, text, o)
	if err != nil {
		return nil, err
	}
	return m.Cells, nil
}

func readValues(name, text string, o Options) ([]float64, error) {
	s, err := ReadSamples(name, text, o)
	if err != nil {
		return nil, err
	}
	return s.Values, nil
}
