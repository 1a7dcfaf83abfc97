package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/png"
	"sync"

	"github.com/dyksim/dyksim/internal/wording"
)

// Page is a report. Its parts appear in this order, and empty ones are left out.
type Page struct {
	Title string
	// Outcome states the result in one sentence, and Verdict colours it.
	Outcome  string
	Verdict  Verdict
	Facts    []Fact
	Warnings []string
	Sections []Section
	// Scenario is the text of the scenario file.
	Scenario string
	// Command holds the arguments of the command that repeats the work, and
	// CommandHint says where to run it, or why there is none.
	Command     []string
	CommandHint string
	Footer      string
}

// Fact is a headline number with its name.
type Fact struct{ Name, Value string }

// Section is a heading and, in this order, whichever of the other parts it has.
type Section struct {
	Heading string
	Text    string
	Table   Table
	Figures []Figure
	Notes   []string
}

// Table is rows of cells under a header.
type Table struct {
	Header []string
	Rows   [][]Cell
}

// Cell is one entry of a Table.
type Cell struct {
	Text string
	// Verdict, if set, shows the text as a coloured badge.
	Verdict Verdict
	// Numeric keeps the text on one line, in figures of equal width.
	Numeric bool
	// Code shows the text in a fixed-width font.
	Code bool
}

// Verdict says whether a result is good, bad or neutral, which decides its colour.
type Verdict string

const (
	Good    Verdict = "good"
	Bad     Verdict = "bad"
	Neutral Verdict = "neutral"
)

// Figure is an image with a line on how to read it.
type Figure struct {
	Title, Reading string
	// PNG is the image file, which is embedded in the page.
	PNG []byte
}

//go:embed page.html
var source string

var pageTemplate = sync.OnceValue(func() *template.Template {
	funcs := template.FuncMap{
		"command": func(args []string) string { return wording.Command(args...) },
		"image":   embedImage,
	}
	return template.Must(template.New("page").Funcs(funcs).Parse(source))
})

// HTML returns the page's file.
func (p Page) HTML() ([]byte, error) {
	var b bytes.Buffer
	if err := pageTemplate().Execute(&b, p); err != nil {
		return nil, fmt.Errorf("the report could not be built: %w", err)
	}
	return bytes.ToValidUTF8(b.Bytes(), []byte("\uFFFD")), nil
}

// embedded is an image as the template needs it.
type embedded struct {
	URL           template.URL
	Width, Height int
	Wide          bool // it needs a whole row
}

func embedImage(file []byte) (embedded, error) {
	const widestColumn = 1500 // pixels
	c, err := png.DecodeConfig(bytes.NewReader(file))
	url := template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file))
	return embedded{url, c.Width, c.Height, c.Width > widestColumn}, err
}
