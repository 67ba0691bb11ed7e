//go:build go1.21

package is

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// JSON matches a document that has all that want has: its objects may have more
// keys, its arrays must be as long. On either side a string or []byte is JSON
// text, and any other value stands for its encoding. A map[string]any or []any
// in want may hold matchers.
func JSON(want any) Matcher {
	tree, err := document(reflect.ValueOf(want), wantTree)
	if err != nil {
		err = fmt.Errorf("is.JSON: %w", err)
	}
	p := jsonPattern(tree)
	return &match.Pattern{
		Describe: func() string { return "JSON with " + p.String() },
		Broken:   errors.Join(err, p.Broken),
		Fits:     func(t reflect.Type) error { return require(mayEncode(t), "JSON", t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			tree, err := document(got, encode)
			if err != nil {
				return r.Fail(func() string { return fmt.Sprintf("got %s, want JSON: %v", value.Format(got), err) })
			}
			return r.Match(p, reflect.ValueOf(&tree).Elem())
		},
	}
}

// mayEncode is false of the types that have no JSON, unless by a method of their own.
func mayEncode(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128:
		return t.NumMethod() > 0
	}
	return true
}

// document returns the tree of a JSON text, and leaves any other value to convert.
func document(v reflect.Value, convert func(any) (any, error)) (any, error) {
	if v.IsValid() && isText(v.Type()) {
		return decode([]byte(textOf(v)))
	}
	return convert(value.Interface(v))
}

func encode(v any) (any, error) {
	data, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	return decode(data)
}

func decode(data []byte) (tree any, err error) {
	// Unlike a Decoder, Unmarshal refuses text after the document.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&tree); err != nil {
		return nil, err
	}
	return mapLeaves(tree, 0, exactNumber)
}

// exactNumber keeps the digits of an integer that a float64 would round: in an
// int, an int64 or a *big.Int, whichever is the first to hold it.
func exactNumber(leaf any) (any, error) {
	number, ok := leaf.(json.Number)
	if !ok {
		return leaf, nil
	}
	if strings.ContainsAny(string(number), ".eE") {
		return number.Float64()
	}
	n, err := number.Int64()
	if err != nil {
		huge, _ := new(big.Int).SetString(string(number), 10)
		return huge, nil
	}
	if int64(int(n)) != n {
		return n, nil
	}
	return int(n), nil
}

func wantTree(want any) (any, error) {
	return mapLeaves(want, 0, func(leaf any) (any, error) {
		if match.IsMatcher(reflect.ValueOf(leaf)) {
			return leaf, nil
		}
		return encode(leaf)
	})
}

// maxJSONDepth is that of encoding/json.
const maxJSONDepth = 10_000

// mapLeaves returns a copy of tree with each leaf converted.
func mapLeaves(tree any, depth int, convert func(any) (any, error)) (any, error) {
	if depth > maxJSONDepth {
		return nil, errors.New("the document contains itself, or is nested too deeply")
	}
	var err error
	switch tree := tree.(type) {
	case Fields:
		return mapLeaves(map[string]any(tree), depth, convert)
	case map[string]any:
		object := make(map[string]any, len(tree))
		for key, member := range tree {
			object[key], err = mapLeaves(member, depth+1, convert)
			if err != nil {
				return nil, err
			}
		}
		return object, nil
	case []any:
		array := make([]any, len(tree))
		for i, element := range tree {
			array[i], err = mapLeaves(element, depth+1, convert)
			if err != nil {
				return nil, err
			}
		}
		return array, nil
	}
	return convert(tree)
}

func jsonPattern(tree any) *match.Pattern {
	switch tree := tree.(type) {
	case map[string]any:
		object := Fields{}
		for key, member := range tree {
			object[key] = jsonPattern(member)
		}
		return match.Object(object)
	case []any:
		array := make([]any, len(tree))
		for i, element := range tree {
			array[i] = jsonPattern(element)
		}
		return match.For(array)
	case int, int64, float64, *big.Int:
		return ordered("JSON", "", tree, func(order int) bool { return order == 0 })
	}
	return match.For(tree)
}
