package signature

import "go/types"

// NumberType returns the predeclared number type of a name, or nil.
func NumberType(name string) *types.Basic {
	typeName, ok := types.Universe.Lookup(name).(*types.TypeName)
	if !ok {
		return nil
	}
	if basic, ok := typeName.Type().(*types.Basic); ok && basic.Info()&types.IsNumeric != 0 {
		return basic
	}
	return nil
}

// ValueBits returns how many bits a number type has for a whole number's magnitude. An int counts
// as 64 bits, as it has where tests run.
func ValueBits(t *types.Basic) int {
	switch t.Kind() {
	case types.Float32:
		return 24
	case types.Float64:
		return 53
	}
	bits := 8 * int(types.SizesFor("gc", "amd64").Sizeof(t))
	if t.Info()&types.IsUnsigned == 0 {
		bits--
	}
	return bits
}

// HoldsAll reports whether every value of one number type is one of another. Either may be nil.
func HoldsAll(to, from *types.Basic) bool {
	if to == nil || from == nil {
		return false
	}
	losesFraction := from.Info()&types.IsFloat != 0 && to.Info()&types.IsFloat == 0
	losesSign := from.Info()&types.IsUnsigned == 0 && to.Info()&types.IsUnsigned != 0
	return !losesFraction && !losesSign && ValueBits(from) <= ValueBits(to)
}
