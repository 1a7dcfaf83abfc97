//go:build browser

package plots

import (
	"context"
	"encoding/json"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/dyksim/dyksim/results"
)

// markup would show as new elements if it were ever read as HTML or SVG.
const markup = `</title></pre></desc>"><script>document.title='ran'</script><img src=x.png><blink>&lt;`

// inspector loads a file in a frame, and prints what the browser made of it.
// The file is left as it is, content security policy included.
const inspector = `<!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre>
<script>
async function inspect(frame) {
  await Promise.allSettled([...frame.contentDocument.fonts].map(f => f.load()));
  const doc = frame.contentDocument, all = [...doc.querySelectorAll("*")], images = [...doc.querySelectorAll("img")];
  const isOwnGlyph = a => a.ownerElement.localName == "use" && a.localName == "href" && a.value.startsWith("#") &&
    doc.getElementById(a.value.slice(1))?.localName == "path";
  const links = all.flatMap(e => [...e.attributes])
    .filter(a => /^(src|srcset|href|action|data|poster|on.*)$/.test(a.localName) && !isOwnGlyph(a));
  const rules = [...doc.styleSheets].flatMap(s => [...s.cssRules]).map(r => r.cssText);
  const paints = image => {
    const canvas = document.createElement("canvas").getContext("2d");
    canvas.drawImage(image, 0, 0, 300, 150);
    return canvas.getImageData(0, 0, 300, 150).data.some((v, i) => i % 4 < 3 && v > 0 && v < 200);
  };
  document.getElementById("found").textContent = JSON.stringify({
    Title: doc.title,
    Text: doc.documentElement.textContent,
    Strays: [...doc.querySelectorAll("script, blink, iframe, object, embed, link, parsererror")].map(e => e.localName),
    References: [...links.map(a => a.value).filter(v => !v.startsWith("data:image/png;base64,")),
      ...rules.filter(r => /url\((?!"data:font)|@import/.test(r))],
    Fonts: [...doc.fonts].map(f => f.status),
    Images: images.length,
    Decoded: images.filter(i => i.naturalWidth > 0 && paints(i)).length,
  });
}
</script><iframe src="FILE" onload="inspect(this)"></iframe>`

type findings struct {
	Title, Text        string
	Strays, References []string
	Fonts              []string
	Images, Decoded    int
}

func inspect(t *testing.T, dir, name string) (f findings) {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatalf("the browser tests need Chromium: %v", err)
	}
	page := filepath.Join(dir, "inspector.html")
	if err := os.WriteFile(page, []byte(strings.Replace(inspector, "FILE", name, 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(),
		"--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files", "--virtual-time-budget=5000",
		"--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium will not start as root with it
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium,
		append(args, (&url.URL{Scheme: "file", Path: filepath.ToSlash(page)}).String())...).Output()
	if err != nil {
		t.Fatalf("chromium: %v", err)
	}
	found := regexp.MustCompile(`(?s)<pre id="found">(.+?)</pre>`).FindSubmatch(dom)
	if found == nil || json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &f) != nil {
		t.Fatalf("the inspector printed nothing:\n%.2000s", dom)
	}
	return f
}

func (f findings) wantInert(t *testing.T, images int) {
	t.Helper()
	if len(f.Strays) > 0 || len(f.References) > 0 {
		t.Errorf("the file has the elements %q and refers to %q", f.Strays, f.References)
	}
	if f.Images != images || f.Decoded != images {
		t.Errorf("%d of %d images decoded, want %d", f.Decoded, f.Images, images)
	}
}

func TestInABrowserARunsMarkupStaysText(t *testing.T) {
	run, dir := ringRun(5, 100), t.TempDir()
	run.Summary.Name, run.Summary.Warnings, run.Scenario = markup, []string{"node " + markup},
		[]byte("name = '''"+markup+"'''")
	run.Nodes[0].Label, run.Nodes[1].Label = "</desc><blink>", markup
	if _, err := Run(run, dir, Options{Formats: []Format{SVG}}); err != nil {
		t.Fatal(err)
	}
	page := inspect(t, dir, reportName)
	page.wantInert(t, 8)
	if page.Title != markup {
		t.Errorf("the title is %q", page.Title)
	}
	wantAll(t, page.Text, "node "+markup, string(run.Scenario))

	network := inspect(t, dir, "network.svg")
	network.wantInert(t, 0)
	wantAll(t, network.Text, run.Nodes[0].Label)
	if fonts := inspect(t, dir, "distance.svg").Fonts; strings.Join(fonts, " ") != "loaded loaded loaded" {
		t.Errorf("the embedded fonts are %q", fonts)
	}
}

func TestInABrowserASweepsMarkupStaysText(t *testing.T) {
	s, dir := gridSweep([]string{"name"}, []string{"plain", markup}), t.TempDir()
	s.Runs = []results.SweepRun{{Values: []string{markup}, Status: results.Failed, Failure: "because " + markup}}
	if _, err := Sweep(s, dir, Options{}); err != nil {
		t.Fatal(err)
	}
	page := inspect(t, dir, reportName)
	page.wantInert(t, 3)
	wantAll(t, page.Text, "because "+markup)
}

func TestInABrowserTheInspectorSeesUnescapedMarkup(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "bad.html"), []byte(markup), 0o666); err != nil {
		t.Fatal(err)
	}
	if f := inspect(t, dir, "bad.html"); f.Title != "ran" || len(f.Strays) != 2 || len(f.References) != 1 ||
		f.Images != 1 || f.Decoded != 0 {
		t.Errorf("it found %+v", f)
	}
}
