//go:build go1.21

package match

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// step leads from a value to a part of it: a field, else a key, else an index.
type step struct {
	field string
	key   reflect.Value
	index int
}

// AtField runs test with the name of a field added to the path.
func (r *Run) AtField(name string, test func() bool) bool { return r.at(step{field: name}, test) }

// AtIndex runs test with the index of an element added to the path.
func (r *Run) AtIndex(i int, test func() bool) bool { return r.at(step{index: i}, test) }

// AtKey runs test with the key of a map added to the path.
func (r *Run) AtKey(key reflect.Value, test func() bool) bool { return r.at(step{key: key}, test) }

func (r *Run) at(next step, test func() bool) bool {
	if !r.Explain {
		return test()
	}
	r.path = append(r.path, next)
	matched := test()
	r.path = r.path[:len(r.path)-1]
	return matched
}

// pathEnds is how many steps are shown of each end of a long path.
const pathEnds = 6

// shortPath returns a copy of the path, with its middle left out if it is long.
func (r *Run) shortPath() []step {
	if len(r.path) <= 2*pathEnds {
		return slices.Clone(r.path)
	}
	short := slices.Clone(r.path[:pathEnds])
	short = append(short, step{field: "."}) // reads as "..." before the next field
	return append(short, r.path[len(r.path)-pathEnds:]...)
}

// here returns the start of a line about the current part, such as "user.Tags[1]: ".
func (r *Run) here() string {
	text := r.Root
	for _, s := range r.shortPath() {
		switch {
		case s.field != "":
			text += "." + s.field
		case s.key.IsValid():
			text += "[" + value.Format(s.key) + "]"
		default:
			text += "[" + strconv.Itoa(s.index) + "]"
		}
	}
	if text == "" {
		return ""
	}
	return strings.TrimPrefix(text, ".") + ": "
}
