//go:build go1.21

package value

import (
	"fmt"
	"reflect"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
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
	p := printer{open: map[reference]bool{}}
	p.print(v, 0)
	return p.String()
}

// Join formats values as a list of arguments.
func Join(values []any) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = Format(reflect.ValueOf(v))
	}
	return strings.Join(texts, ", ")
}

// Dump prints all of v, a field or element to a line, the same on every run.
func Dump(v reflect.Value) string {
	p := printer{open: map[reference]bool{}, whole: true}
	p.print(v, 0)
	return p.String() + "\n"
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
		label := printer{open: map[reference]bool{}, inKey: true}
		label.print(it.Key(), 0)
		entries = append(entries, Entry{it.Key(), it.Value(), label.String()})
	}
	sort.Slice(entries, func(i, j int) bool {
		a, b := entries[i], entries[j]
		switch {
		case a.Key.CanInt():
			return a.Key.Int() < b.Key.Int()
		case a.Key.Kind() == reflect.String:
			return a.Key.String() < b.Key.String()
		}
		return a.label < b.label
	})
	return entries
}

type printer struct {
	strings.Builder
	whole bool
	inKey bool               // a key may point back to its map, which is being sorted
	open  map[reference]bool // what is being printed further up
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
	switch v.Kind() {
	case reflect.Pointer, reflect.Map, reflect.Slice:
		ref := referenceTo(v)
		if p.open[ref] {
			p.WriteString("<cycle>")
			return
		}
		p.open[ref] = true
		defer delete(p.open, ref)
	}
	switch v.Kind() {
	case reflect.Pointer:
		p.WriteString("&")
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

// summary names the values whose insides would say nothing to the reader.
func (p *printer) summary(v reflect.Value) (text string, ok bool) {
	defer func() { _ = recover() }() // a String or Error method may panic
	t := v.Type()
	switch {
	case IsStub(t) && t.Kind() == reflect.Pointer:
		return "&" + ShortName(t.Elem()) + "{...}", true
	case IsStub(t) || IsDouble(t) || !p.whole && t.Kind() == reflect.Struct && hasLock(t) && !IsError(t):
		return ShortName(t) + "{...}", true
	}
	switch x := v.Interface().(type) {
	case matcher:
		return x.String(), true
	case time.Time:
		return x.Format(time.RFC3339Nano), true
	case error:
		return "error(" + p.quote(x.Error()) + ")", true
	}
	if IsContext(t) {
		return "ctx", true
	}
	if x, ok := v.Interface().(fmt.Stringer); ok && speaksForItself(t) {
		if text = x.String(); !p.whole && len(text) > maxText || strings.Contains(text, "\n") {
			text = p.quote(text)
		}
		return text, true
	}
	if IsBytes(t) && utf8.Valid(v.Bytes()) {
		return "[]byte(" + p.quote(string(v.Bytes())) + ")", true
	}
	return "", false
}

type matcher interface {
	Match(got any) error
	String() string
}

// speaksForItself reports whether the String method of t is safe and useful:
// that of an enum, an id, or a value type of the standard library. Any other
// might take a lock, call a stub or never return.
func speaksForItself(t reflect.Type) bool {
	switch t = Pointee(t); t.PkgPath() {
	case "math/big", "net", "net/netip", "net/url", "reflect", "regexp", "time":
		return true
	}
	return IsNumber(reflect.Zero(t)) || t.Kind() == reflect.Array && t.Elem().Kind() == reflect.Uint8
}

// IsOpaque reports whether t is a struct, or points to one, whose String method
// tells a reader more than its fields, which are all unexported.
func IsOpaque(t reflect.Type) bool {
	fields := Pointee(t)
	if fields.Kind() != reflect.Struct || !speaksForItself(t) || !t.Implements(TypeOf[fmt.Stringer]()) {
		return false
	}
	return !slices.ContainsFunc(reflect.VisibleFields(fields), reflect.StructField.IsExported)
}

func (p *printer) scalar(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.String:
		return p.quote(v.String())
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())
	}
	return TypeName(v.Type())
}

func (p *printer) quote(text string) string {
	if p.whole || len(text) <= maxText {
		return strconv.Quote(text)
	}
	return fmt.Sprintf("%s (%d bytes)", Excerpt(text, 0), len(text))
}

// Excerpt quotes the part of text that is around the byte at offset.
func Excerpt(text string, offset int) string {
	start := runeStart(text, offset-maxText/3)
	end := runeStart(text, start+maxText)
	quoted := strconv.Quote(text[start:end])
	if start > 0 {
		quoted = "..." + quoted
	}
	if end < len(text) {
		quoted += "..."
	}
	return quoted
}

func runeStart(text string, i int) int {
	i = max(0, min(i, len(text)))
	for back := 1; back < utf8.UTFMax && 0 < i && i < len(text) && !utf8.RuneStart(text[i]); back++ {
		i--
	}
	return i
}

func (p *printer) printStruct(v reflect.Value, depth int) {
	v = Addressable(v)
	var set []int
	for _, i := range DataFields(v.Type()) {
		if !v.Field(i).IsZero() {
			set = append(set, i)
		}
	}
	p.printItems(ShortName(v.Type())+"{", "}", len(set), depth, func(i int) {
		p.WriteString(v.Type().Field(set[i]).Name + ": ")
		p.print(Field(v, set[i]), depth+1)
	})
}

func (p *printer) printMap(v reflect.Value, depth int) {
	if p.inKey || !p.whole && v.Len() > maxSorted {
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
	defer p.WriteString(closing)
	if p.whole && n > 0 {
		indent := "\n" + strings.Repeat("\t", depth)
		for i := 0; i < n; i++ {
			p.WriteString(indent + "\t")
			printItem(i)
			p.WriteString(",")
		}
		p.WriteString(indent)
		return
	}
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
