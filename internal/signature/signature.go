package signature

import (
	"slices"
	"strings"
)

// Signature is the parameters and results of a func or method.
type Signature struct{ Params, Results []Param }

// Param is a parameter or a result. Its name may be empty.
type Param struct {
	Name string
	Type Type
}

// IsVariadic reports whether the last parameter is.
func (s Signature) IsVariadic() bool {
	return len(s.Params) > 0 && s.Params[len(s.Params)-1].Type.IsVariadic()
}

// String returns the signature for a message, as in "(id string) (User, error)".
func (s Signature) String() string {
	text := "(" + listOf(s.Params) + ")"
	switch {
	case len(s.Results) == 0:
	case len(s.Results) == 1 && s.Results[0].Name == "":
		text += " " + listOf(s.Results)
	default:
		text += " (" + listOf(s.Results) + ")"
	}
	return strings.Join(strings.Fields(text), " ")
}

func listOf(params []Param) string {
	texts := make([]string, len(params))
	for i, param := range params {
		texts[i] = strings.TrimSpace(param.Name + " " + param.Type.Text)
	}
	return strings.Join(texts, ", ")
}

// Change says how a signature became another.
type Change struct {
	Old, New        Signature
	Params, Results Pairing
	// Renames lists the types of the old signature that have another name or package now. They
	// count as the same type in the pairings.
	Renames []TypeRename
}

// TypeRename is a declared type under its old and its new name.
type TypeRename struct {
	Old, New Name
	// Guessed is set if no marker says so, but the old name is gone and a new one is in its place.
	Guessed bool
}

// IsEmpty reports whether code that was written for the old signature means the same with the new.
func (c Change) IsEmpty() bool { return c.KeepsPositions() && len(c.Renames) == 0 }

// KeepsPositions reports whether nothing changes but for the names of types.
func (c Change) KeepsPositions() bool { return c.Params.IsIdentity() && c.Results.IsIdentity() }

// Fit says how the value of an old position serves the new one.
type Fit uint8

// The fits.
const (
	Same        Fit = iota // the same type, perhaps renamed
	Added                  // there is no old position
	ToPointer              // T became *T
	FromPointer            // *T became T
	Number                 // one predeclared number type became another
	Retyped                // any other new type, which only a person can follow
)

// Pairing maps the new parameters, or the new results, to the old ones.
type Pairing struct {
	From    []int // for each new position its old one, or -1
	Fits    []Fit // for each new position
	Removed []int // the old positions that no new one has
	// Unclear is set if a removed position may really be an added one: with a new type, or as one
	// of several of the same type.
	Unclear bool
}

// To returns the new position of an old one, or -1.
func (p Pairing) To(old int) int { return slices.Index(p.From, old) }

// InPlace reports whether no position was added, removed or moved.
func (p Pairing) InPlace() bool {
	for i, old := range p.From {
		if old != i {
			return false
		}
	}
	return len(p.Removed) == 0
}

// IsIdentity reports whether every position keeps its place and its type.
func (p Pairing) IsIdentity() bool {
	return p.InPlace() && !slices.ContainsFunc(p.Fits, func(fit Fit) bool { return fit != Same })
}

// IsExact reports whether it is known what becomes of every old value.
func (p Pairing) IsExact() bool { return !p.Unclear && !slices.Contains(p.Fits, Retyped) }
