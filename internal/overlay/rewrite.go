package overlay

import (
	"fmt"
	"go/ast"
	"maps"
	"slices"
	"strings"
)

// prefix starts every name that a rewrite adds.
const prefix = "_autostub"

// targets says which functions to rewrite. It goes by names, so that it fits the output of cover
// and cgo too.
type targets struct {
	Funcs    map[string]string // the names for the runtime, by keyOf
	PerValue map[string]bool   // those of them that may be replaced for one value, by keyOf
	Types    receiverNames     // all of whose methods may be replaced for one value
}

func (t *targets) addFunc(fn function, perValue bool) {
	t.Funcs = withEntry(t.Funcs, keyOf(fn.decl), fn.name)
	if perValue {
		t.PerValue = withEntry(t.PerValue, keyOf(fn.decl), true)
	}
}

func (t *targets) addType(names receiverNames) {
	for name, target := range names {
		t.Types = withEntry(t.Types, name, target)
	}
}

func withEntry[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}

// seam is a function that is to look for a stand-in.
type seam struct {
	decl     *ast.FuncDecl
	name     string // for the runtime
	perValue bool
}

func (s seam) hasPointerReceiver() bool { return strings.HasPrefix(s.name, "(*") }

// symbols returns the names under which the runtime is to know the seam. The second is that of a
// method value, and says that the seam passes its receiver on.
func (s seam) symbols() []string {
	if s.perValue {
		return []string{s.name, s.name + "-fm"}
	}
	return []string{s.name}
}

func (t *targets) seamsIn(f *file) (seams []seam) {
	for _, fn := range f.funcs() {
		isOwn := fn.Name.Name == "_" || strings.HasPrefix(fn.Name.Name, prefix)
		if symbol := t.Types.symbolOf(fn); symbol != "" && !isOwn {
			seams = append(seams, seam{fn, symbol, true})
		} else if name := t.Funcs[keyOf(fn)]; name != "" {
			seams = append(seams, seam{fn, name, t.PerValue[keyOf(fn)]})
		}
	}
	return seams
}

// rewrite is the change to one file of a main module, which imports the runtime for it.
type rewrite struct {
	targets
	Package  string
	Modules  []string          // the paths of the main modules, the file's own first
	Runtimes []string          // the import paths of those that may hold a stand-in
	Refusals map[string]string // why functions that the file names were not rewritten, by symbol
}

// apply makes the functions look for a stand-in, and announces them to the runtimes.
func (r *rewrite) apply(f *file) []byte {
	e := &editor{file: f, helperPrefix: prefix + "_"}
	var init strings.Builder
	for i, runtimePath := range r.Runtimes {
		e.insert(f.Name.End(), fmt.Sprintf("; import %s%d %q", prefix, i, runtimePath))
		for _, module := range r.Modules {
			fmt.Fprintf(&init, "\t%s.Open(%q, \"\", \"\")\n", seamValue(i, ""), module)
		}
		for _, symbol := range slices.Sorted(maps.Keys(r.Refusals)) {
			fmt.Fprintf(&init, "\t%s.Refuse(%q)\n", seamValue(i, symbol), r.Refusals[symbol])
		}
	}
	for _, s := range r.seamsIn(f) {
		refusal := refusalOf(s.decl, false)
		var lookups []lookupFunc
		for i := range r.Runtimes {
			value := seamValue(i, r.Package+" "+f.Name.Name+"."+s.name)
			lookups = append(lookups, lookupInRuntime(value))
			for _, symbol := range s.symbols() {
				fmt.Fprintf(&init, "\t%s.Open(%q, %q, %q)\n", value, r.Modules[0], symbol, refusal)
			}
		}
		if refusal == "" {
			e.divert(s, lookups)
		}
	}
	// A variable would be initialised sooner, but would change the order of the package's own.
	fmt.Fprintf(&e.appendix, "\nfunc init() {\n%s}\n", &init)
	return e.result()
}

// seamValue spells a stub.Seam of one of the runtimes.
func seamValue(runtime int, id string) string {
	return fmt.Sprintf("%s%d.Seam(%q)", prefix, runtime, id)
}

func lookupInRuntime(seam string) lookupFunc {
	return func(signature, receiver string) string {
		if receiver == "" {
			return fmt.Sprintf("%s.StandIn(%s)", seam, signature)
		}
		return fmt.Sprintf("%s.StandInFor(%s, %s)", seam, signature, receiver)
	}
}
