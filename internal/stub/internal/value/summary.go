//go:build go1.21

package value

import (
	"fmt"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

// summary names the values whose insides would say nothing to the reader.
func (p *printer) summary(v reflect.Value) (text string, ok bool) {
	defer func() { _ = recover() }() // a String or Error method may panic
	t := v.Type()
	if IsStub(t) || IsDouble(t) {
		return p.stubSummary(v), true
	}
	if p.dump == nil && isUnsafeToRead(t) {
		return ShortName(t) + "{...}", true
	}
	switch x := v.Interface().(type) {
	case describedMatcher:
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
		return p.quoteIfLong(x.String()), true
	}
	if IsBytes(t) && utf8.Valid(v.Bytes()) {
		return "[]byte(" + p.quote(string(v.Bytes())) + ")", true
	}
	return "", false
}

func isUnsafeToRead(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && IsSynchronized(t) && !IsError(t)
}

type describedMatcher interface {
	Match(got any) error
	String() string
}

func (p *printer) stubSummary(v reflect.Value) string {
	typeName := ShortName(Pointee(v.Type()))
	if p.dump == nil && !p.inKey {
		name := givenName(v, maxDepth)
		if name != "" && name != typeName {
			return typeName + "(" + strconv.Quote(name) + ")"
		}
	}
	if v.Kind() == reflect.Pointer {
		return "&" + typeName + "{...}"
	}
	return typeName + "{...}"
}

// givenName looks for a name in the stub v, and in those that it embeds down to
// the given number of levels.
func givenName(v reflect.Value, levels int) string {
	v = reflect.Indirect(v)
	if !v.IsValid() || levels == 0 {
		return ""
	}
	v = Addressable(v)
	if IsDouble(v.Type()) {
		return nameInDouble(v)
	}
	for i := 0; i < v.NumField(); i++ {
		field := v.Type().Field(i)
		embedsStub := field.Anonymous && IsStub(field.Type)
		if !embedsStub && !IsDouble(field.Type) {
			continue
		}
		if name := givenName(Field(v, i), levels-1); name != "" {
			return name
		}
	}
	return ""
}

// nameInDouble asks the state of a stub.Double, which is the field after its Marker.
func nameInDouble(double reflect.Value) string {
	state, ok := Field(double, 1).Addr().Interface().(*atomic.Value)
	if !ok {
		return ""
	}
	named, ok := state.Load().(interface{ StubName() string })
	if !ok {
		return ""
	}
	return named.StubName()
}

// speaksForItself reports whether the String method of t is safe and useful:
// that of an enum, an id, or a value type of the standard library. Any other
// might take a lock, call a stub or never return.
func speaksForItself(t reflect.Type) bool {
	t = Pointee(t)
	switch t.PkgPath() {
	case "math/big", "net", "net/netip", "net/url", "reflect", "regexp", "time":
		return true
	}
	isID := t.Kind() == reflect.Array && t.Elem().Kind() == reflect.Uint8
	return isID || IsNumber(t)
}

// IsOpaque reports whether t is a struct, or points to one, whose String method
// tells a reader more than its fields, which are all unexported.
func IsOpaque(t reflect.Type) bool {
	fields := Pointee(t)
	if fields.Kind() != reflect.Struct || !speaksForItself(t) {
		return false
	}
	return t.Implements(TypeOf[fmt.Stringer]()) && !hasExportedField(fields)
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
	case v.Kind() == reflect.Func && p.dump == nil:
		return funcName(v)
	}
	return TypeName(v.Type())
}

// funcName returns the name of a declared func or method, such as strings.ToUpper,
// and the type of a func literal.
func funcName(f reflect.Value) string {
	name := runtime.FuncForPC(f.Pointer()).Name()
	name = name[strings.LastIndex(name, "/")+1:]
	// The compiler calls literals Outer.func1 and Outer.func1.2.
	unnumbered := strings.TrimRight(name, ".0123456789")
	isLiteral := strings.HasSuffix(unnumbered, ".func")
	if name == "" || isLiteral || strings.HasPrefix(name, "reflect.") {
		return TypeName(f.Type())
	}
	return strings.TrimSuffix(name, "-fm") // the wrapper of a method value
}

// FuncPlace returns the file and line of the code of f, or "" if f is no func.
func FuncPlace(f reflect.Value) string {
	if f.Kind() != reflect.Func || f.IsNil() {
		return ""
	}
	code := runtime.FuncForPC(f.Pointer())
	if code == nil {
		return ""
	}
	file, line := code.FileLine(f.Pointer())
	return fmt.Sprintf("%s:%d", file[strings.LastIndex(file, "/")+1:], line)
}

func (p *printer) quoteIfLong(text string) string {
	tooLong := p.dump == nil && len(text) > maxText
	if tooLong || strings.Contains(text, "\n") {
		return p.quote(text)
	}
	return text
}

func (p *printer) quote(text string) string {
	if p.dump != nil || len(text) <= maxText {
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

// runeStart moves i back to the start of its rune, and into the text.
func runeStart(text string, i int) int {
	if i >= len(text) {
		return len(text)
	}
	i = max(0, i)
	lowest := max(0, i-utf8.UTFMax+1)
	for i > lowest && !utf8.RuneStart(text[i]) {
		i--
	}
	return i
}
