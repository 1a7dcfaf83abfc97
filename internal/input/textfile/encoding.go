package textfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	// UTF-32 comes first, because one of its marks starts with UTF-16's.
	byteOrderMarks = []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
		{"\xef\xbb\xbf", nil},
	}

	// aliases holds the names in use on Windows and in Python that no index has.
	aliases = map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"latin-1": "latin1", "utf-8-sig": "utf-8", "mac_roman": "macintosh", "macroman": "macintosh",
	}

	xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)`)
)

// chooseEncoding returns nil for UTF-8, which needs no decoder.
func chooseEncoding(raw []byte, given string) (encoding.Encoding, error) {
	named, err := lookUp(given)
	if err != nil {
		return nil, err
	}
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(raw, []byte(m.mark)) {
			return m.encoding, nil
		}
	}
	head := raw[:min(len(raw), 4096)]
	if wide := unmarkedUTF16(head); wide != nil {
		return wide, nil
	}
	// An editor that saves as UTF-8 leaves an old declaration as it was.
	if declared := xmlDeclaration.FindSubmatch(head); given == "" && declared != nil && !utf8.Valid(raw) {
		return lookUp(string(declared[1]))
	}
	return named, nil
}

func lookUp(name string) (encoding.Encoding, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if alias, ok := aliases[key]; ok {
		key = alias
	}
	found, err := htmlindex.Get(key)
	if err != nil {
		found, _ = ianaindex.IANA.Encoding(key)
	}
	switch {
	case key == "" || found == unicode.UTF8:
		return nil, nil
	case found == nil || found == encoding.Replacement:
		return nil, fmt.Errorf(`unknown encoding %q: use a name such as "utf-8", "windows-1252", "shift_jis" or "gbk"`, name)
	}
	return found, nil
}

// unmarkedUTF16 detects UTF-16 by the zero byte that goes with each ASCII character.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	many := len(head) / 8 // a quarter of the characters
	switch {
	case zeros[1] > many && zeros[1] > 4*zeros[0]:
		return utf16LE
	case zeros[0] > many && zeros[0] > 4*zeros[1]:
		return utf16BE
	}
	return nil
}
