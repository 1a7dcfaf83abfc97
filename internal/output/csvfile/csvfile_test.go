package csvfile

import (
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
)

func TestFormulasAreWrittenAsTextAndNumbersAreNot(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", " @x": "' @x", "-2+3": "'-2+3", "-inf": "'-inf", "-0.5": "-0.5",
		`a,"b"`: `"a,""b"""`, "plain": "plain",
	} {
		if got := string(appendText(nil, text)); got != want {
			t.Errorf("%q is written as %q, want %q", text, got, want)
		}
	}
}

func FuzzWrittenCellsReadBack(f *testing.F) {
	f.Add("=cmd|' /C calc'!A0", 0.1)
	f.Add("two\nlines; \"quoted\"", -1e-320)
	f.Add("'", math.NaN())
	f.Fuzz(func(t *testing.T, text string, number float64) {
		if strings.Contains(text, "\r") {
			t.Skip("line ends are unified on reading")
		}
		line := "id,text,number\n1," + string(appendFloat(append(appendText(nil, text), ','), number)) + "\n"
		var id int
		var gotText string
		var gotNumber float64
		err := parse(line, Fixed([]Field{Int("id", &id), Text("text", &gotText), Float("number", &gotNumber)}), func() {})
		if err != nil || gotText != text || gotNumber != number && !(math.IsNaN(number) && math.IsNaN(gotNumber)) {
			t.Errorf("%q reads as %q and %v: %v", line, gotText, gotNumber, err)
		}
	})
}

func FuzzAnyTextIsReadOrRefused(f *testing.F) {
	f.Add("time,b,ok\n1.5,,true\n")
	f.Add("sep=;\nTIME;b;ok\n1,5;1E+03;FALSE\n;;\n")
	f.Fuzz(func(t *testing.T, text string) {
		var time engine.Time
		var index int
		var ok bool
		rows := 0
		err := parse(text, Fixed([]Field{Time("time", &time), OptionalIndex("b", &index), Bool("ok", &ok)}), func() {
			if rows++; time < 0 {
				t.Errorf("read the time %d", time)
			}
		})
		if err == nil && rows > strings.Count(text, "\n") {
			t.Errorf("%d rows from %q", rows, text)
		}
	})
}
