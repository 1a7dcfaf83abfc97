package textfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"

	"github.com/dyksim/dyksim/internal/input/limits"
)

var bzip2Start = regexp.MustCompile(`^BZh[1-9]1AY&SY`)

// notText lists the first bytes of formats that people pass by mistake.
var notText = []struct{ start, what string }{
	{"PK\x03\x04", "a zip archive or a workbook: unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel or Office file: save the sheet as CSV"},
	{"\xfd7zXZ\x00", "compressed with xz: unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first"},
	{"\x1f\x8b", "compressed twice: unpack it first"},
	{"\x93NUMPY", "a NumPy array: save it with numpy.savetxt"},
	{"version https://git-lfs", "a Git LFS pointer: fetch the file with `git lfs pull`"},
}

// unpack undoes gzip or bzip2, and refuses other containers by name.
func unpack(name string, raw []byte) (plain []byte, err error) {
	switch {
	case bytes.HasPrefix(raw, []byte("\x1f\x8b")):
		if statedSize(raw) > limits.FileBytes {
			return nil, tooLarge(name, "is cut short, or unpacks to")
		}
		raw, err = expand(name, func() (io.Reader, error) { return gzip.NewReader(bytes.NewReader(raw)) })
	case bzip2Start.Match(raw):
		raw, err = expand(name, func() (io.Reader, error) { return bzip2.NewReader(bytes.NewReader(raw)), nil })
	}
	for _, format := range notText {
		if bytes.HasPrefix(raw, []byte(format.start)) {
			return nil, fmt.Errorf("%s: the file is %s", name, format.what)
		}
	}
	return raw, err
}

// statedSize reads a gzip file's last field: a lower bound on its unpacked size.
func statedSize(packed []byte) int64 {
	if len(packed) < 4 {
		return 0
	}
	return int64(binary.LittleEndian.Uint32(packed[len(packed)-4:]))
}

// expand unpacks twice, so that the size is known before the memory is taken.
func expand(name string, open func() (io.Reader, error)) ([]byte, error) {
	copyTo := func(w io.Writer) (int64, error) {
		r, err := open()
		if err != nil {
			return 0, err
		}
		return io.Copy(w, io.LimitReader(r, limits.FileBytes+1))
	}
	size, err := copyTo(io.Discard)
	if err != nil {
		return nil, fmt.Errorf("%s: the file is damaged or cut short (%w): copy or download it again", name, err)
	}
	if size > limits.FileBytes {
		return nil, tooLarge(name, "unpacks to")
	}
	plain := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = copyTo(plain)
	return plain.Bytes(), err
}
