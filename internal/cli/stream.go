package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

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
	file, ok := to.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableEscapes(file)
	return &stream{to: to, terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == ""}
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

// Progress appears only once a run has kept a person waiting.
const (
	progressDelay    = time.Second
	progressInterval = 100 * time.Millisecond
)

// progress is a line on a terminal that is redrawn while a run lasts.
type progress struct {
	out   *stream
	timer *time.Timer

	mu      sync.Mutex
	text    string
	stopped bool
}

func startProgress(out *stream) *progress {
	p := &progress{out: out, text: "autostub: working"}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer = time.AfterFunc(progressDelay, p.draw)
	return p
}

func (p *progress) set(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.text = text
}

func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.stopped {
		p.out.put(p.text, true)
		p.timer.Reset(progressInterval)
	}
}

// stop leaves no trace of the line.
func (p *progress) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stopped = true
	p.timer.Stop()
	p.out.put("", false)
}
