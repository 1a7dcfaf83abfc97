package plots

import (
	"fmt"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// latexTable takes a caption, the columns, the header and the rows. Only LaTeX knows the font and the width of the
// line, so it is left to try ever narrower layouts until one fits.
const latexTable = `%% Needs \usepackage{booktabs}, and graphicx if it has to be scaled down. A caption:
%% %s
\begingroup
\def\dyksimtable{\begin{tabular}{%s}
\toprule
%s\midrule
%s\bottomrule
\end{tabular}}%%
%% The first of these layouts that fits the line is used. Stacking puts the parts of a \dyksimpair on two lines.
\def\dyksiminline#1#2{#1 #2}%%
\def\dyksimstacked#1#2{\begin{tabular}[t]{@{}r@{}}#1\\#2\end{tabular}}%%
\def\dyksimlayout#1#2{\sbox0{#1\let\dyksimpair#2\dyksimtable}}%%
\dyksimlayout{}\dyksiminline
\tabcolsep=3pt
\ifdim\wd0>\linewidth \dyksimlayout\small\dyksiminline \fi
\ifdim\wd0>\linewidth \dyksimlayout\small\dyksimstacked \fi
\ifdim\wd0>\linewidth \dyksimlayout\footnotesize\dyksimstacked \fi
\ifdim\wd0>\linewidth \dyksimlayout\scriptsize\dyksimstacked \fi
\ifdefined\resizebox
  \ifdim\dimexpr\ht0+\dp0>0.9\textheight \dyksimlayout\small\dyksiminline \fi
  \ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
\fi
\noindent\usebox0\endgroup
`

func (t cellTable) latex() string {
	lines, texts := t.lines(), t.textColumns()
	row := func(cells []string) string { return strings.Join(cells, " & ") + " \\\\\n" }
	rows := mapped(lines[1:], func(line []chart.Text) string {
		return row(append(mapped(line[:texts], chart.Text.TeX), mapped(line[texts:], latexEstimate)...))
	})
	return fmt.Sprintf(latexTable, t.caption().TeX(),
		strings.Repeat("l", texts)+strings.Repeat("r", len(lines[0])-texts),
		row(mapped(lines[0], latexHeading)), strings.Join(rows, ""))
}

// latexHeading lets a heading of several words break in the middle.
func latexHeading(heading chart.Text) string {
	words := mapped(strings.Split(heading.Unicode(), " "), func(word string) string { return chart.Literal(word).TeX() })
	if half := (len(words) + 1) / 2; half < len(words) {
		return latexPair(strings.Join(words[:half], " "), strings.Join(words[half:], " "))
	}
	return words[0]
}

// latexEstimate lets an interval go under its median, and a lower bound under the words before it.
func latexEstimate(estimate chart.Text) string {
	if bound, found := strings.CutPrefix(estimate.TeX(), "more than "); found {
		return latexPair("more than", bound)
	}
	median, interval, found := strings.Cut(estimate.TeX(), " (")
	if !found {
		return median
	}
	return latexPair(median, "("+interval)
}

func latexPair(first, second string) string { return `\dyksimpair{` + first + "}{" + second + "}" }
