//go:build go1.21

package value

import (
	"fmt"
	"reflect"
	"sort"
	"strings"
)

// Limits of Format, chosen so that a value fits a line or two.
const (
	maxWidth    = 100
	maxText     = 60
	maxElements = 8
	maxDepth    = 5
	maxSorted   = 1000
)

// Format prints v on one short line, however large or cyclic it is.
func Format(v reflect.Value) string {
	p := printer{open: map[Reference]bool{}}
	p.print(v, 0)
	return p.String()
}

// FormatTyped is [Format] with the type of v.
func FormatTyped(v reflect.Value) string {
	if !v.IsValid() {
		return "nil"
	}
	return Format(v) + " (" + TypeName(v.Type()) + ")"
}

// Join formats values as a list of arguments.
func Join(values []any) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = Format(reflect.ValueOf(v))
	}
	return strings.Join(texts, ", ")
}

// Entry is one key of a map with its value.
type Entry struct {
	Key, Value reflect.Value
	label      string
}

// Entries returns the entries of the map v in a fixed order.
func Entries(v reflect.Value) []Entry {
	entries := make([]Entry, 0, v.Len())
	for it := v.MapRange(); it.Next(); {
		entry := Entry{Key: it.Key(), Value: it.Value()}
		if entry.Key.Kind() == reflect.String {
			entry.label = entry.Key.String()
		} else if !entry.Key.CanInt() {
			label := printer{open: map[Reference]bool{}, inKey: true}
			label.print(entry.Key, 0)
			entry.label = label.String()
		}
		entries = append(entries, entry)
	}
	sort.Slice(entries, func(i, j int) bool {
		if entries[i].Key.CanInt() {
			return entries[i].Key.Int() < entries[j].Key.Int()
		}
		return entries[i].label < entries[j].label
	})
	return entries
}

// printer prints a short line, unless it has a dump to make.
type printer struct {
	strings.Builder
	dump  *dump
	inKey bool               // a key may point back to its map, which is being sorted
	open  map[Reference]bool // what is being printed further up
}

func (p *printer) print(v reflect.Value, depth int) {
	v = Concrete(v)
	if IsNil(v) {
		p.WriteString("nil")
		return
	}
	if text, ok := p.summary(v); ok {
		p.WriteString(text)
		return
	}
	if p.dump != nil && !p.admit(v, depth) {
		return
	}
	if IsReference(v) {
		ref := ReferenceTo(v)
		if p.open[ref] {
			p.WriteString("<cycle>")
			return
		}
		p.open[ref] = true
		defer delete(p.open, ref)
	}
	p.printContents(v, depth)
}

func (p *printer) printContents(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Pointer:
		p.WriteString("&")
		if p.dump == nil && len(p.open) > maxWidth {
			p.WriteString("...") // pointers to pointers, without end
			return
		}
		p.print(v.Elem(), depth)
	case reflect.Struct:
		p.printStruct(v, depth)
	case reflect.Map:
		p.printMap(v, depth)
	case reflect.Slice, reflect.Array:
		p.printItems("[", "]", v.Len(), depth, func(i int) { p.print(v.Index(i), depth+1) })
	default:
		p.WriteString(p.scalar(v))
	}
}

func (p *printer) printStruct(v reflect.Value, depth int) {
	fields := p.fieldsThatAreSet(Addressable(v))
	p.printItems(ShortName(v.Type())+"{", "}", len(fields), depth, func(i int) {
		p.WriteString(fields[i].label + ": ")
		p.print(fields[i].Value, depth+1)
	})
}

func (p *printer) fieldsThatAreSet(v reflect.Value) []Entry {
	traits := TraitsOf(v.Type())
	if traits.HiddenProto {
		// This also decodes the lazy fields, for a dump of the struct as it is.
		data := ProtoFields(v)
		if p.dump == nil || !p.dump.verbatim {
			return Entries(reflect.ValueOf(data))
		}
	}
	var fields []Entry
	for _, field := range traits.Fields {
		if !v.Field(field.Index).IsZero() {
			fields = append(fields, Entry{Value: Field(v, field.Index), label: field.Name})
		}
	}
	return fields
}

func (p *printer) printMap(v reflect.Value, depth int) {
	tooLong := p.dump == nil && v.Len() > maxSorted
	if p.inKey || tooLong {
		fmt.Fprintf(&p.Builder, "{... %d entries}", v.Len())
		return
	}
	entries := Entries(v)
	p.printItems("{", "}", len(entries), depth, func(i int) {
		p.print(entries[i].Key, depth+1)
		p.WriteString(": ")
		p.print(entries[i].Value, depth+1)
	})
}

func (p *printer) printItems(opening, closing string, n, depth int, printItem func(int)) {
	p.WriteString(opening)
	if p.dump != nil {
		p.printOnLines(n, depth, printItem)
	} else {
		p.printFirstFew(n, depth, printItem)
	}
	p.WriteString(closing)
}

func (p *printer) printFirstFew(n, depth int, printItem func(int)) {
	for i := 0; i < n; i++ {
		if i > 0 {
			p.WriteString(", ")
		}
		if i == maxElements || depth >= maxDepth || p.Len() > maxWidth {
			fmt.Fprintf(&p.Builder, "... %d more", n-i)
			return
		}
		printItem(i)
	}
}
