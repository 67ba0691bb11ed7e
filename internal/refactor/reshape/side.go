package reshape

import (
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// side is the parameters or the results of a change.
type side struct {
	signature.Pairing
	old, now                []signature.Param
	types                   []types.Type // of the new positions; a variadic one's is a slice
	wasVariadic, isVariadic bool
}

func (u *use) params() side {
	c := u.change
	return side{c.Params, c.Old.Params, c.New.Params, typesOf(u.signature.Params()), c.Old.IsVariadic(), c.New.IsVariadic()}
}

func (u *use) results() side {
	c := u.change
	return side{Pairing: c.Results, old: c.Old.Results, now: c.New.Results, types: typesOf(u.signature.Results())}
}

// withReceiver returns the parameters of a method expression, whose first is the receiver.
func (s side) withReceiver() side {
	shifted := func(positions []int) []int {
		positions = slices.Clone(positions)
		for i, position := range positions {
			if position >= 0 {
				positions[i]++
			}
		}
		return positions
	}
	s.From, s.Removed = append([]int{0}, shifted(s.From)...), shifted(s.Removed)
	s.Fits = append([]signature.Fit{signature.Same}, s.Fits...)
	s.old, s.now = append([]signature.Param{{}}, s.old...), append([]signature.Param{{}}, s.now...)
	return s
}

// only returns the side of a func that takes just the new position i.
func (s side) only(i int) side {
	j := s.From[i]
	pairing := signature.Pairing{From: []int{0}, Fits: s.Fits[i : i+1]}
	return side{Pairing: pairing, old: s.old[j : j+1], now: s.now[i : i+1], types: s.types[i : i+1]}
}

// wasType reports whether the new position i had a type that is near its new one.
func (s side) wasType(i int, t types.Type) bool {
	switch s.Fits[i] {
	case signature.ToPointer:
		return t != nil && sameType(types.NewPointer(t), s.types[i])
	case signature.FromPointer:
		return sameType(t, types.NewPointer(s.types[i]))
	case signature.Number:
		old := signature.NumberType(s.old[s.From[i]].Type.Text)
		return old != nil && sameType(t, old)
	}
	return false
}

// isSwap reports whether positions have moved while the list of types reads as it did.
func (s side) isSwap() bool {
	sameType := func(a, b signature.Param) bool { return a.Type.Equal(b.Type) }
	return !s.InPlace() && slices.EqualFunc(s.old, s.now, sameType)
}

// isVariadicAt reports whether a new position is the variadic one.
func (s side) isVariadicAt(i int) bool { return s.isVariadic && i == len(s.now)-1 }

// check guards against a stub that does not have the signature that the plan speaks of, as when a
// person has declared the method in a file of their own.
func (s side) check() error {
	if len(s.types) != len(s.now) {
		return errFitsNeither
	}
	return nil
}

func typesOf(tuple *types.Tuple) []types.Type {
	list := make([]types.Type, tuple.Len())
	for i := range list {
		list[i] = tuple.At(i).Type()
	}
	return list
}

// sameType also knows the two copies of a type whose package is checked with and without its tests.
func sameType(a, b types.Type) bool {
	if rewrite.HasInvalid(a) || rewrite.HasInvalid(b) {
		return false
	}
	return types.Identical(a, b) || a.String() == b.String()
}

// describe returns a position for a message: by its name, or else its type.
func describe(param signature.Param) string {
	if param.Name == "" || param.Name == "_" {
		return "the " + param.Type.Text
	}
	return param.Name
}
