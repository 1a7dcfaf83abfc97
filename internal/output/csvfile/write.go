package csvfile

import (
	"bufio"
	"bytes"
	"errors"
	"iter"
	"os"
)

// Writer writes one file. It keeps the first error, and then does nothing more.
type Writer struct {
	fields []Field
	file   *os.File
	buffer *bufio.Writer
	line   []byte
	err    error
}

// Create starts a file with its header.
func Create(path string, fields []Field) *Writer {
	w := &Writer{fields: fields}
	w.file, w.err = os.Create(path)
	if w.err == nil {
		w.buffer = bufio.NewWriterSize(w.file, 64<<10)
		w.writeLine(header)
	}
	return w
}

func header(f *Field, b []byte) []byte { return appendText(b, f.name) }

// Write writes the present values of the fields as a line.
func (w *Writer) Write() error {
	if w.err == nil {
		w.writeLine(func(f *Field, b []byte) []byte { return f.format(b) })
	}
	return w.err
}

func (w *Writer) writeLine(cell func(*Field, []byte) []byte) {
	line := w.line[:0]
	for i := range w.fields {
		line = append(cell(&w.fields[i], line), ',')
	}
	line[len(line)-1] = '\n'
	w.line = line
	_, w.err = w.buffer.Write(line)
}

// Close finishes the file. It may be called again.
func (w *Writer) Close() error {
	if w.file != nil {
		if w.err == nil {
			w.err = w.buffer.Flush()
		}
		w.err = errors.Join(w.err, w.file.Close())
		w.file = nil
	}
	return w.err
}

// WriteAll writes a whole file. For each item, load must set the fields' variables.
func WriteAll[T any](path string, fields []Field, items iter.Seq[T], load func(index int, item T)) error {
	w, index := Create(path, fields), 0
	if items == nil {
		return w.Close()
	}
	for item := range items {
		load(index, item)
		index++
		if w.Write() != nil {
			break
		}
	}
	return w.Close()
}

// Encode returns a table with the given number of lines. load sets the fields' variables for each.
func Encode(fields []Field, lines int, load func(line int)) []byte {
	var table bytes.Buffer
	w := &Writer{fields: fields, buffer: bufio.NewWriter(&table)}
	w.writeLine(header)
	for i := range lines {
		load(i)
		w.Write() // writing to a bytes.Buffer cannot fail
	}
	w.buffer.Flush()
	return table.Bytes()
}
