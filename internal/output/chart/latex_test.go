//go:build latex

package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestLaTeXSetsAnyTextWithoutAWarning(t *testing.T) {
	var all strings.Builder
	for r := rune(1); r < 0x180; r++ {
		all.WriteRune(r)
	}
	for _, r := range commands {
		all.WriteRune(r)
	}
	all.WriteString("\u0302x\u0304\u0301\u0328 中😀 ^^M")
	texts := []Text{Literal(`\input{/none} \end{document} %`), Markup("$x_a^b_c' y^2'$")}
	for _, at := range []level{subscript, baseline, superscript} {
		for _, r := range all.String() {
			texts = append(texts, Literal(string(r)), Text{[]char{{'x', true, baseline}, {r, true, at}, {'\u0302', true, at}}})
		}
	}
	dir, d := t.TempDir(), sampleChart().Draw(OneColumn)
	page := `\documentclass{article}\usepackage{pgf,graphicx}\begin{document}\raggedright
\input{a.tex}\par\includegraphics{a.pdf}\par\includegraphics{b.pdf}\par ` + Join(texts, " ").TeX() + `\end{document}`
	for name, data := range map[string][]byte{
		"page.tex": []byte(strings.ReplaceAll(page, "$ ", "$\n")), "a.tex": encode(t, d, TeX),
		"a.pdf": encode(t, d, PDF), "b.pdf": encode(t, d, PDF),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	latex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode",
		"-halt-on-error", "-no-shell-escape", "page.tex")
	latex.Dir = dir
	if log, err := latex.CombinedOutput(); err != nil || regexp.MustCompile(`(?i)warning`).Match(log) {
		t.Fatalf("%v\n%s", err, log)
	}
	text, err := exec.CommandContext(t.Context(), "pdftotext", filepath.Join(dir, "page.pdf"), "-").Output()
	if n := strings.Count(string(text), "round n"); err != nil || n != 3 {
		t.Errorf("%d of the 3 figures' labels can be found: %v", n, err)
	}
}

// rsvg-convert is how pandoc puts an SVG in a LaTeX document. Here it has no fonts at all.
func TestAnSVGForLaTeXLooksLikeThePNGWithoutInstalledFonts(t *testing.T) {
	config := filepath.Join(t.TempDir(), "fonts.conf")
	if err := os.WriteFile(config, []byte("<fontconfig></fontconfig>"), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FONTCONFIG_FILE", config)
	d := sampleChart().Draw(OneColumn)
	convert := exec.CommandContext(t.Context(), "rsvg-convert", "--dpi-x=300", "--dpi-y=300", "--background-color=white")
	convert.Stdin = bytes.NewReader(encode(t, d, SVG))
	converted, err := convert.Output()
	if err != nil {
		t.Fatal(err)
	}
	var images [2]image.Image
	for i, file := range [][]byte{encode(t, d, PNG), converted} {
		if images[i], err = png.Decode(bytes.NewReader(file)); err != nil {
			t.Fatal(err)
		}
	}
	var dark, different int
	for y := range images[0].Bounds().Dy() {
		for x := range images[0].Bounds().Dx() {
			grey := func(i int) int { return int(color.GrayModel.Convert(images[i].At(x, y)).(color.Gray).Y) }
			if grey(0) < 64 {
				dark++
			}
			if max(grey(0)-grey(1), grey(1)-grey(0)) > 192 {
				different++
			}
		}
	}
	if different > dark/20 {
		t.Errorf("%d pixels differ, and the PNG has %d dark ones", different, dark)
	}
}
