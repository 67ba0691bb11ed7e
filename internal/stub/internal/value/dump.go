//go:build go1.21

package value

import (
	"fmt"
	"reflect"
	"strings"
)

// A value that passes one of these limits is dumped as a graph. As a tree, a
// shared part is printed once for each path to it, of which ten nodes that all
// point to each other have a million, and the indents of a list add up to the
// square of its length.
const (
	maxRepeats   = 1000
	maxTreeDepth = 100
)

// dump is the state of a printer that prints all of a value.
type dump struct {
	// verbatim asks for a tree of up to maxBytes, with protobuf messages as Go structs.
	verbatim bool
	maxBytes int
	// asGraph asks for numbered parts.
	asGraph bool

	abandoned bool
	repeats   int
	numbers   map[Reference]int // of the parts of a graph; in a tree, 0 for all that was printed
	parts     []reflect.Value
}

// Dump prints all of v, a field or element to a line, the same on every run.
func Dump(v reflect.Value) string {
	if tree, ok := dumpTree(v, &dump{}); ok {
		return tree
	}
	return dumpGraph(v)
}

// DumpVerbatim prints v as golden files may also have it: as a tree whatever its
// shape, and opaque protobuf messages by their hidden fields. It gives up soon
// after maxBytes.
func DumpVerbatim(v reflect.Value, maxBytes int) (text string, ok bool) {
	return dumpTree(v, &dump{verbatim: true, maxBytes: maxBytes})
}

func newDumpPrinter(d *dump) *printer {
	d.numbers = map[Reference]int{}
	return &printer{dump: d, open: map[Reference]bool{}}
}

func dumpTree(v reflect.Value, d *dump) (text string, ok bool) {
	p := newDumpPrinter(d)
	p.print(v, 0)
	p.WriteString("\n")
	return p.String(), !d.abandoned
}

// dumpGraph prints each part once:
//
//	#1
//	#1 = &Node{
//		Next: #2,
//	}
//	#2 = ...
func dumpGraph(v reflect.Value) string {
	p := newDumpPrinter(&dump{asGraph: true})
	p.print(v, 0)
	for i := 0; i < len(p.dump.parts); i++ {
		fmt.Fprintf(&p.Builder, "\n#%d = ", i+1)
		p.printContents(p.dump.parts[i], 0)
	}
	p.WriteString("\n")
	return p.String()
}

// admit reports whether the contents of v are to be printed in place.
func (p *printer) admit(v reflect.Value, depth int) bool {
	d := p.dump
	if d.asGraph {
		if !isGraphPart(v, depth) {
			return true
		}
		fmt.Fprintf(&p.Builder, "#%d", d.numberOf(v))
		return false
	}
	if d.verbatim {
		d.abandoned = p.Len() > d.maxBytes
		return !d.abandoned
	}
	if IsReference(v) && !isEmpty(v) {
		if _, printed := d.numbers[ReferenceTo(v)]; printed {
			d.repeats++
		}
		d.numbers[ReferenceTo(v)] = 0
	}
	if d.repeats > maxRepeats || max(depth, len(p.open)) > maxTreeDepth {
		d.abandoned = true
	}
	return !d.abandoned
}

// isEmpty reports whether the reference v has no contents, and so no address of its own.
func isEmpty(v reflect.Value) bool {
	if v.Kind() == reflect.Pointer {
		return v.Type().Elem().Size() == 0
	}
	return v.Len() == 0
}

// isGraphPart reports whether v gets a number. Lists of pointers or scalars can
// stay in place, since they lead to no further nesting.
func isGraphPart(v reflect.Value, depth int) bool {
	if !IsReference(v) {
		return depth > maxTreeDepth/10 && !IsScalar(v.Type())
	}
	if isEmpty(v) {
		return false
	}
	element := v.Type().Elem()
	if v.Kind() == reflect.Pointer {
		return !IsScalar(element)
	}
	return !IsScalar(element) && element.Kind() != reflect.Pointer
}

func (d *dump) numberOf(v reflect.Value) int {
	if IsReference(v) {
		if number, ok := d.numbers[ReferenceTo(v)]; ok {
			return number
		}
		d.numbers[ReferenceTo(v)] = len(d.parts) + 1
	}
	d.parts = append(d.parts, v)
	return len(d.parts)
}

func (p *printer) printOnLines(n, depth int, printItem func(int)) {
	if n == 0 {
		return
	}
	indent := "\n" + strings.Repeat("\t", depth)
	for i := 0; i < n && !p.dump.abandoned; i++ {
		p.WriteString(indent + "\t")
		printItem(i)
		p.WriteString(",")
	}
	p.WriteString(indent)
}
