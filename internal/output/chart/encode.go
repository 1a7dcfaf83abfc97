package chart

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/png"
	"io"
	"slices"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgtex"
)

// Format is a kind of image file, named by its extension.
type Format string

const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
	TeX Format = "tex" // a pgfpicture
	CSV Format = "csv" // the points that are drawn
)

// DPI is the usual resolution of a PNG.
const DPI = 300

// Encode returns the drawing as a file, the same each time.
func (d Drawing) Encode(f Format) ([]byte, error) {
	switch f {
	case PNG:
		return d.png(cmp.Or(d.DPI, DPI))
	case SVG:
		return d.svg()
	case PDF:
		return d.pdf()
	case TeX:
		return d.tex()
	case CSV:
		return d.csv(), nil
	}
	return nil, fmt.Errorf("unknown image format %q: use png, svg, pdf, tex or csv", f)
}

// Wrote reports whether a file starts with the first line that Encode writes for the TeX or CSV format.
func Wrote(file io.Reader) bool {
	first, _ := bufio.NewReader(io.LimitReader(file, 200)).ReadString('\n')
	return first == texFirstLine+"\n" || first == "curve,x,y,low,high,at_least\n"
}

// Texts returns every line of text in the drawing, as [Text.String] writes it. It lets the tests of other packages
// read a figure.
func (d Drawing) Texts() (texts []string) {
	c := &texCanvas{Canvas: vgtex.New(d.Size())}
	d.Plot.Draw(draw.New(c))
	for _, l := range c.lines {
		texts = append(texts, l.String())
	}
	return texts
}

func (d Drawing) png(dpi int) ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(d.Size()), vgimg.UseDPI(dpi))
	d.Plot.Draw(draw.New(c))
	var b bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&b, c.Image()); err != nil {
		return nil, err
	}
	const header = 33 // the signature and the IHDR chunk
	return slices.Insert(b.Bytes(), header, resolutionChunk(dpi)...), nil
}

// resolutionChunk makes LaTeX and word processors place a PNG at its true size.
func resolutionChunk(dpi int) []byte {
	perMetre := uint32(dpi*10000+127) / 254
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre)
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre)
	chunk = append(chunk, 1)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
