package stubtest

import (
	"fmt"
	"io"
	"strings"
)

// Closer is the top of a diamond.
//
//autostub:id 3b054739
type Closer interface {
	//autostub:id 9fddde07
	Close() error
}

// Source is one side of a diamond.
//
//autostub:id 361c9f9d
type Source interface {
	Closer
	//autostub:id 850dea9b
	Next() (string, bool)
}

// Sink is the other side of a diamond.
//
//autostub:id f9e26bc1
type Sink interface {
	Closer
	flusher
	//autostub:id b9abe839
	Write(data []byte) (int, error)
}

//autostub:id f06b21e0
type flusher interface {
	//autostub:id 75c12d2d
	Flush()
}

// Pipe is the bottom of a diamond.
//
//autostub:id 8471abde
type Pipe interface {
	Source
	Sink
}

// Cache is generic.
//
//autostub:id f3a20975
type Cache[K comparable, V any] interface {
	//autostub:id 4d59a5b0
	Load(key K) (V, bool)
}

// Handler is a func type.
//
//autostub:id bcb79fc8
type Handler func(path string) int

// Logger has variadic methods and wide parameters.
//
//autostub:id a46ea318
type Logger interface {
	//autostub:id 139329a4
	Emit(level uint64, fields ...any)
	//autostub:id 997a1fd0
	Keys(keys ...string) int
	//autostub:id 289c7d20
	Note(value any) bool
}

// Peer can be passed to itself.
//
//autostub:id 198ecdfb
type Peer interface {
	fmt.Stringer
	//autostub:id 37c89a77
	Greet(other fmt.Stringer) bool
}

// Wide has signatures too long for typed hooks.
//
//autostub:id 02df4a18
type Wide interface {
	//autostub:id 25c4a2b5
	Nine(a, b, c, d, e, f, g, h int, rest ...string) int
	//autostub:id 0e793571
	Five() (int, int, int, int, error)
}

// Latch has an unexported method.
//
//autostub:id b5339c3b
type Latch interface {
	io.Closer
	//autostub:id 779eacb6
	open() bool
}

// Counter is a concrete type.
//
//autostub:id f3b3dfd9
type Counter struct {
	Total int
}

// Add adds n and returns the total.
//
//autostub:id a39a4d8f
func (c *Counter) Add(n int) int {
	c.Total += n
	return c.Total
}

// Join is a variadic func.
//
//autostub:id 69ad38f3
func Join(parts ...string) string { return strings.Join(parts, "/") }
