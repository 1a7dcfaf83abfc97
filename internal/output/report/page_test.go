package report

import (
	"bytes"
	"encoding/base64"
	"html"
	"image"
	"image/png"
	"strings"
	"testing"
)

func render(t *testing.T, p Page) string {
	t.Helper()
	page, err := p.HTML()
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestEveryFieldStaysTextAndTheImageIsEmbedded(t *testing.T) {
	const s = `"><blink>&amp;`
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 3, 2))); err != nil {
		t.Fatal(err)
	}
	page := render(t, Page{
		Title: s, Outcome: s, Facts: []Fact{{s, s}}, Warnings: []string{s}, Scenario: s,
		Command: []string{s}, CommandHint: s, Footer: s,
		Sections: []Section{{
			Heading: s, Text: s, Notes: []string{s}, Figures: []Figure{{s, s, picture.Bytes()}},
			Table: Table{[]string{s}, [][]Cell{{{Text: s}, {Text: s, Code: true}, {Text: s, Verdict: Bad}}}},
		}},
	})
	const places = 20 // the titles of the page and of the figure appear twice
	text := html.UnescapeString(page)
	if strings.Contains(page, "<blink") || strings.Count(text, s) != places {
		t.Errorf("the text appears %d times in:\n%s", strings.Count(text, s), page)
	}
	if !strings.Contains(text, "data:image/png;base64,"+base64.StdEncoding.EncodeToString(picture.Bytes())) {
		t.Error("the image is not in the page")
	}
}

func TestTheCommandIsQuotedForAShell(t *testing.T) {
	page := html.UnescapeString(render(t, Page{Command: []string{"simrun", "run", "my study.toml"}}))
	if !strings.Contains(page, ">simrun run 'my study.toml'<") {
		t.Error(page)
	}
}

func TestAFigureThatIsNoImageIsAnError(t *testing.T) {
	if _, err := (Page{Sections: []Section{{Figures: []Figure{{PNG: []byte("<svg>")}}}}}).HTML(); err == nil {
		t.Error("got no error")
	}
}
