package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/dyksim/dyksim/internal/input/limits"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte(text))
	w.Close()
	return packed.String()
}

const clean = "é,b\n1\n"

var savedForms = []struct{ name, raw, encoding, want string }{
	{"UTF-8", clean, "", clean},
	{"UTF-8 with a mark", "\xef\xbb\xbf" + clean, "", clean},
	{"a mark overrules the key", "\xef\xbb\xbf" + clean, "gbk", clean},
	{"joined files", "\ufeffé,b\n\ufeff1\n", "", clean},
	{"UTF-16LE", "\xff\xfe\xe9\x00,\x00b\x00\r\x00\n\x001\x00\n\x00", "", clean},
	{"UTF-16BE", "\xfe\xff\x00\xe9\x00,\x00b\x00\n\x001\x00\n", "", clean},
	{"UTF-16LE without a mark", "\xe9\x00,\x00b\x00\n\x001\x00\n\x00", "", clean},
	{"UTF-16BE without a mark", "\x00\xe9\x00,\x00b\x00\n\x001\x00\n", "", clean},
	{"UTF-32", "\xff\xfe\x00\x00\xe9\x00\x00\x00", "", "é"},
	{"Windows-1252", "\xe9,b\r\n1\r\n\x1a", "CP1252", clean},
	{"Shift JIS by its Windows name", "\x95\x5c", "cp932", "表"},
	{"a DOS code page", "\x82", "cp437", "é"},
	{"old Mac line ends", "é,b\r1\r", "", clean},
	{"doubled returns", "é,b\r\r\n1\r\r\n", "", clean},
	{"gzip", gzipped("é,b\r\n1\r\n"), "", clean},
	{"two gzip members", gzipped("é,b\n") + gzipped("1\n"), "", clean},
	{"bzip2", "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x3c\x36\xb0\xea\x00\x00\x03\x59\x14\x00\x10\x00\x04\x20" +
		"\x00\x10\x00\x00\x20\x08\x00\x20\x00\x22\x19\xa0\x30\x00\x84\xaf\x0b\xb9\x22\x9c\x28\x48\x1e\x1b\x58\x75\x00",
		"", clean},
	{"declared in XML", "<?xml version='1.0' encoding='ISO-8859-1'?>\xe9", "",
		"<?xml version='1.0' encoding='ISO-8859-1'?>é"},
	{"a code page in a comment only", "# caf\xe9\n1\n", "", "# caf\ufffd\n1\n"},
}

func TestSavedFormsDecodeToTheSameText(t *testing.T) {
	for _, c := range savedForms {
		if got, err := Decode("f", []byte(c.raw), c.encoding); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestUnreadableBytesAreRefusedWithTheCause(t *testing.T) {
	packed := gzipped(clean)
	for _, c := range []struct{ raw, encoding, want string }{
		{"a\r\n\xe9\r\n", "", "line 2 is not UTF-8"},
		{"a\n\x81", "shift_jis", "line 2 is not valid in the file's encoding"},
		{"\xff\xfea\x00b", "", "line 1 is not valid"},
		{"a", "klingon", `unknown encoding "klingon"`},
		{"first line\nsecond\x00 line", "", "line 2 holds a zero byte"},
		{"PK\x03\x04", "", "save the sheet as CSV"},
		{packed[:len(packed)-3], "", "cut short"},
		{packed[:len(packed)-4] + "\xff\xff\xff\x7f", "", "more than the limit"},
		{gzipped(packed), "", "compressed twice"},
	} {
		_, err := Decode("f.csv", []byte(c.raw), c.encoding)
		if err == nil || !strings.HasPrefix(err.Error(), "f.csv: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.raw, err, c.want)
		}
	}
}

func TestReadTakesOnlyRegularFilesWithinTheLimit(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if _, err := Read(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	if _, err := Read(dir); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder gave %v", err)
	}
	if err := os.WriteFile(path, []byte("a\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if raw, err := Read(path); string(raw) != "a\r\n" || err != nil {
		t.Errorf("got %q, %v", raw, err)
	}
	if err := os.Truncate(path, limits.FileBytes+1); err != nil {
		t.Skip(err)
	}
	if _, err := Read(path); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a file past the limit gave %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range savedForms {
		f.Add([]byte(c.raw), c.encoding)
	}
	f.Fuzz(func(t *testing.T, raw []byte, encoding string) {
		text, err := Decode("f", raw, encoding)
		if err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("decoded to %q", text)
		}
	})
}
