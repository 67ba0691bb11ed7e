package stubtest

import (
	"fmt"
	"io"
	"strings"
)

// Closer is the top of a diamond.
type Closer interface {
	Close() error
}

// Source is one side of a diamond.
type Source interface {
	Closer
	Next() (string, bool)
}

// Sink is the other side of a diamond.
type Sink interface {
	Closer
	flusher
	Write(data []byte) (int, error)
}

type flusher interface {
	Flush()
}

// Pipe is the bottom of a diamond.
type Pipe interface {
	Source
	Sink
}

// Cache is generic.
type Cache[K comparable, V any] interface {
	Load(key K) (V, bool)
}

// Handler is a func type.
type Handler func(path string) int

// Logger has variadic methods and wide parameters.
type Logger interface {
	Emit(level uint64, fields ...any)
	Keys(keys ...string) int
	Note(value any) bool
}

// Peer can be passed to itself.
type Peer interface {
	fmt.Stringer
	Greet(other fmt.Stringer) bool
}

// Wide has signatures too long for typed hooks.
type Wide interface {
	Nine(a, b, c, d, e, f, g, h int, rest ...string) int
	Five() (int, int, int, int, error)
}

// Latch has an unexported method.
type Latch interface {
	io.Closer
	open() bool
}

// Counter is a concrete type.
type Counter struct {
	Total int
}

// Add adds n and returns the total.
func (c *Counter) Add(n int) int {
	c.Total += n
	return c.Total
}

// Join is a variadic func.
func Join(parts ...string) string { return strings.Join(parts, "/") }
