package config

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/autostub/autostub/internal/model"
)

// text is autostub.json, or a file that it names, as UTF-8 with LF line ends.
type text struct {
	path     string
	data     []byte
	included []string // what was taken from the files that it names
}

// readFile reads up to one byte more than limit, so that the caller can tell a file that is too large.
func readFile(path string, limit int64) ([]byte, error) {
	// Opening a named pipe would block.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cause(err)
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	return data, cause(errors.Join(err, file.Close()))
}

var toLF = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decodeText reads UTF-8, or the UTF-16 that a byte order mark announces.
func decodeText(path string, data []byte) (*text, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, failf(model.Place{Path: path, Line: 1, Column: 1}, "%v; save the file as UTF-8", err)
	}
	t := &text{path: path, data: []byte(toLF.Replace(string(data)))}
	for offset := 0; offset < len(t.data); {
		r, size := utf8.DecodeRune(t.data[offset:])
		invalid := r == utf8.RuneError && size == 1
		if invalid || r == 0 {
			return nil, failf(t.place(offset), "byte 0x%02X is not UTF-8 text; save the file as UTF-8", t.data[offset])
		}
		offset += size
	}
	return t, nil
}

func (t *text) isBlank() bool { return len(bytes.TrimSpace(t.data)) == 0 }

func (t *text) line(n int) model.Place { return model.Place{Path: t.path, Line: n, Column: 1} }

// clip shortens text that a message quotes.
func clip(s string) string {
	const most = 60
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "..."
}

func (t *text) place(offset int) model.Place {
	before := t.data[:offset]
	return model.Place{
		Path:   t.path,
		Line:   1 + bytes.Count(before, []byte("\n")),
		Column: offset - bytes.LastIndexByte(before, '\n'),
	}
}
