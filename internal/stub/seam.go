//go:build go1.21

package stub

import (
	"runtime"
	"strings"
	"sync"
	_ "unsafe" // for go:linkname
)

// Seam identifies a function that "autostub test" has made replaceable. It is for the code that
// command adds, and is not generic, so that this code compiles under any go directive.
// Tests use [Replace] and [As].
type Seam string

// methodValueSuffix ends the symbol of a method value, such as bank.Fee. A seam that is open under
// that name too passes its receiver on, so it can be diverted for one value.
const methodValueSuffix = "-fm"

// Open announces a function, such as "(*Client).Get", from an init function of its package.
// A refusal says why it cannot be replaced after all. With no name, Open only announces the module.
func (s Seam) Open(module, name, refusal string) {
	var pc [1]uintptr
	runtime.Callers(2, pc[:])
	caller, _ := runtime.CallersFrames(pc[:]).Next()
	pkg, _ := cutSymbol(caller.Function) // It is not always the import path.

	r := &openSeams
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.modules == nil {
		r.modules = map[string]bool{}
	}
	r.modules[module] = true
	if name != "" {
		r.add(pkg+"."+name, openSeam{seam: s, refusal: refusal})
	}
}

// Refuse announces why the function that s names, such as "math.Sqrt", has not been rewritten.
func (s Seam) Refuse(reason string) {
	openSeams.mu.Lock()
	defer openSeams.mu.Unlock()
	openSeams.add(string(s), openSeam{refusal: reason})
}

// StandIn returns the function to call instead, or nil. The signature is a nil func, whose type
// tells instantiations apart. The caller is a helper that the function itself calls.
func (s Seam) StandIn(signature any) any {
	const frames = 3 // this function, the helper, and the replaced function
	return findStandIn(s, signature, nil, frames)
}

// StandInFor is like StandIn for a method that may be diverted for one value. It takes a pointer
// to the receiver, or the receiver itself if that is a pointer.
func (s Seam) StandInFor(signature, receiver any) any {
	const frames = 3
	return findStandIn(s, signature, receiver, frames)
}

// outsideSeams is the meeting place with rewritten packages outside the module. They cannot import
// the runtime, which imports the standard library. So each declares this variable, with this type
// and link name, and the linker makes them one.
//
//go:linkname outsideSeams autostub.outsideSeams
var outsideSeams struct {
	// finders has a func for each runtime in the binary that has diverted something.
	finders [8]func(seam string, signature, receiver any) any
	// opened has the symbol and the refusal of each seam. Only init functions write it.
	opened [][2]string
}

func findOutsideStandIn(seam string, signature, receiver any) any {
	const frames = 4 // this function, the loop over the finders, the helper, and the replaced function
	return findStandIn(Seam(seam), signature, receiver, frames)
}

// listenOutside makes the packages outside the module ask this runtime. They read the finders
// without a lock, which would hide a test's races; each changes once, from nil, in one word.
//
//go:norace
func listenOutside() {
	for i := range outsideSeams.finders {
		if outsideSeams.finders[i] == nil {
			outsideSeams.finders[i] = findOutsideStandIn
			return
		}
	}
	panic("stub: too many copies of the runtime replace functions in this test binary")
}

var openSeams seamRegistry

type seamRegistry struct {
	mu        sync.Mutex
	modules   map[string]bool // nil under plain "go test"
	bySymbol  map[string]openSeam
	imported  int // how many of outsideSeams.opened are in bySymbol
	listening bool
}

type openSeam struct {
	seam      Seam
	refusal   string
	isOutside bool
}

// add must be called with the lock held.
func (r *seamRegistry) add(symbol string, open openSeam) {
	if r.bySymbol == nil {
		r.bySymbol = map[string]openSeam{}
	}
	r.bySymbol[unescapeSymbol(symbol)] = open
}

// importOutside must be called with the lock held.
func (r *seamRegistry) importOutside() {
	for _, opened := range outsideSeams.opened[r.imported:] {
		symbol, refusal := opened[0], opened[1]
		r.add(symbol, openSeam{Seam(strings.TrimSuffix(symbol, methodValueSuffix)), refusal, true})
	}
	r.imported = len(outsideSeams.opened)
	if r.imported > 0 && !r.listening {
		r.listening = true
		listenOutside()
	}
}

func (r *seamRegistry) lookup(symbol string) (open openSeam, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.importOutside()
	open, ok = r.bySymbol[unescapeSymbol(symbol)]
	return open, ok
}

// perValueMethods returns the seams that can be diverted for one value of a type, by method name.
// The receiver is spelled as in a symbol: "app.(*Bank)" or "app.Bank".
func (r *seamRegistry) perValueMethods(receiver string) map[string]openSeam {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.importOutside()
	methods := map[string]openSeam{}
	for symbol, open := range r.bySymbol {
		name, isOfType := strings.CutPrefix(symbol, receiver+".")
		name, isPerValue := strings.CutSuffix(name, methodValueSuffix)
		if isOfType && isPerValue {
			methods[name] = open
		}
	}
	return methods
}

// mainModules returns nil under plain "go test".
func (r *seamRegistry) mainModules() (paths []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for path := range r.modules {
		paths = append(paths, path)
	}
	return paths
}

// unescapeSymbol undoes the linker's spelling of a dot in the last part of an import path.
func unescapeSymbol(symbol string) string { return strings.ReplaceAll(symbol, "%2e", ".") }

// cutSymbol splits a symbol into package and name. The linker escapes the dots that would mislead.
func cutSymbol(symbol string) (pkg, name string) {
	slash := strings.LastIndex(symbol, "/") + 1
	base, name, _ := strings.Cut(symbol[slash:], ".")
	return symbol[:slash] + base, name
}

// withoutTypeArgs turns app.(*List[...]).Push into app.(*List).Push.
func withoutTypeArgs(symbol string) string { return strings.ReplaceAll(symbol, "[...]", "") }
