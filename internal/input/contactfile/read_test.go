package contactfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// describe lists a trace's contacts in order, with the names of their nodes.
func describe(t *Trace) string {
	slices.SortFunc(t.Contacts, func(a, b Contact) int { return cmp.Or(cmp.Compare(a.From, b.From), int(a.A-b.A)) })
	var list []string
	for _, c := range t.Contacts {
		list = append(list, fmt.Sprintf("%s-%s %v %v", t.Labels[c.A], t.Labels[c.B], c.From, c.To))
	}
	return strings.Join(list, ", ")
}

func TestEverySpellingOfATraceGivesTheSameContacts(t *testing.T) {
	for text, format := range map[string]Format{
		"40 9 10\n80 10 11\n":                                                           TIJ,
		"80\t11\t10\t3B\t3B\n40\t10\t9\t3B\t1A":                                         TIJ,
		"Office study\nt,i,j\n# a comment\n40,9,10\n\n80.0,10.0,011\n":                  TIJ,
		"% sym 2 3\n9 10 20 40 1 0\n10 11 60 80 1 0\n":                                  Intervals,
		"a;b;from;to\n\"11\";10;6e1;80\n9;10;20;40\n9;9;1;2\n9;11;70;70":                Intervals,
		"20 CONN 9 10 up\n40 CONN 10 9 down\n60 CONN 10 11 up\n80 CONN 9 11 up":         ONE,
		"80 CONN 10 11 down\n40 CONN 9 10 DOWN\n60 conn 10 11 up\n20 CONN 9 10 up wifi": ONE,
	} {
		trace, err := Read(text, Auto, 20)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := describe(trace); got != "9-10 20 40, 10-11 60 80" || trace.Format != format {
			t.Errorf("%q was read in the format %s as %s", text, trace.Format, got)
		}
	}
}

func TestErrorsGiveTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "no line is a contact",
		"20 1 2\n40 1\n":                     "line 2 has fewer than 3 values",
		"20 1\n40 1 2\n":                     "line 1 has fewer than 3 values",
		"20,1,2\n40,,2\n":                    "line 2 has fewer than 3 values",
		"20 1 2\nNaN 1 2\n":                  `line 2 has the time "NaN"`,
		"1 2 0 5\n\n2 3 9 8\n":               "line 3 has a contact that ends at 8, before it begins at 9",
		"1 CONN 1 2 up\n2 CONN 1 2 sideways": "line 2 does not bring a connection up or down",
		"5 CONN 1 2 up\n2 CONN 1 2 down":     `line 2 ends a contact of "1" and "2" before it begins`,
		"1;2;1,5;2,5":                        `line 1 has the time "1,5"`,
		"1 1 0 5":                            "every contact takes no time or joins a node to itself",
	} {
		if _, err := Read(text, Auto, 20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave the error %v, want %q", text, err, want)
		}
	}
}

func TestTimesInTheWrongColumnGetAWarning(t *testing.T) {
	var right, wrong string
	for k := range 10 {
		right += fmt.Sprintln(1000+20*k, k%4, (k+1)%4)
		wrong += fmt.Sprintln(k%4, (k+1)%4, 1000+20*k)
	}
	for _, c := range []struct {
		text   string
		format Format
		want   int
	}{{right, Auto, 0}, {wrong, Auto, 1}, {wrong, TIJ, 0}} {
		if trace, err := Read(c.text, c.format, 20); err != nil || len(trace.Warnings) != c.want {
			t.Errorf("%q as %s gave %+v and %v, want %d warnings", c.text, c.format, trace, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"40 9 10\n", "a,b,1,2\n", "1 CONN 0 1 up\n2 CONN 0 1 down\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		trace, err := Read(text, Auto, 20)
		if err != nil {
			return
		}
		for _, c := range trace.Contacts {
			if c.A >= c.B || int(c.B) >= len(trace.Labels) || !(c.From < c.To) {
				t.Errorf("the contact %+v is not valid among %d nodes", c, len(trace.Labels))
			}
		}
	})
}
