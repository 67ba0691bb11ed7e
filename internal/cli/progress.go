package cli

import (
	"sync"
	"time"
)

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
