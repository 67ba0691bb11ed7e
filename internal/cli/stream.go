package cli

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"
)

// style is the parameter of a terminal's colour sequence.
type style string

const (
	plain  style = ""
	bold   style = "1"
	red    style = "31"
	green  style = "32"
	yellow style = "33"
	cyan   style = "36"
)

const eraseLine = "\r\x1b[K"

// stream is standard output or standard error. It is safe for concurrent use.
type stream struct {
	to       io.Writer
	terminal bool // it understands escape sequences
	colour   bool

	mu        sync.Mutex
	transient bool  // the last line is one that the next write replaces
	err       error // the first write that failed
}

func newStream(to io.Writer) *stream {
	terminal := understandsEscapes(to)
	return &stream{to: to, terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == ""}
}

func understandsEscapes(to io.Writer) bool {
	file, ok := to.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return false
	}
	return os.Getenv("TERM") != "dumb" && enableEscapes(file)
}

func (s *stream) Write(text []byte) (int, error) {
	s.put(string(text), false)
	return len(text), nil
}

func (s *stream) printf(format string, args ...any) { s.put(fmt.Sprintf(format, args...), false) }

func (s *stream) put(text string, transient bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.transient {
		text = eraseLine + text
	}
	s.transient = transient
	if text != "" && s.err == nil {
		_, s.err = io.WriteString(s.to, text)
	}
}

func (s *stream) paint(with style, text string) string {
	if !s.colour || with == plain {
		return text
	}
	return "\x1b[" + string(with) + "m" + text + "\x1b[0m"
}
