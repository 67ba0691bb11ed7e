//go:build go1.21

package is

import (
	"cmp"
	"math"
	"math/big"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

func isBigNumber(t reflect.Type) bool {
	return t == value.TypeOf[big.Int]() || t == value.TypeOf[big.Rat]() || t == value.TypeOf[big.Float]()
}

// compareNumbers is exact, where a float64 would round an integer above 2^53.
// It fails for NaN.
func compareNumbers(a, b reflect.Value) (order int, ok bool) {
	if a.CanInt() && b.CanInt() {
		return cmp.Compare(a.Int(), b.Int()), true
	}
	bothFloats := a.CanFloat() && b.CanFloat()
	if !bothFloats {
		x, y := exact(a), exact(b)
		if x != nil && y != nil {
			return x.Cmp(y), true
		}
	}
	roughA, roughB := rough(a), rough(b)
	if a.Kind() == reflect.Float32 || b.Kind() == reflect.Float32 {
		// Or float32(0.1) would exceed 0.1.
		roughA, roughB = asFloat32(roughA), asFloat32(roughB)
	}
	return cmp.Compare(roughA, roughB), !math.IsNaN(roughA) && !math.IsNaN(roughB)
}

// asFloat32 rounds x, unless it is too large for a float32.
func asFloat32(x float64) float64 {
	if math.Abs(x) > math.MaxFloat32 {
		return x
	}
	return float64(float32(x))
}

// exact returns the value of a number, or nil for NaN and the infinities.
func exact(number reflect.Value) *big.Rat {
	switch {
	case number.CanInt():
		return new(big.Rat).SetInt64(number.Int())
	case number.CanUint():
		return new(big.Rat).SetUint64(number.Uint())
	case number.CanFloat():
		return new(big.Rat).SetFloat64(number.Float())
	}
	switch number := value.Addressable(number).Addr().Interface().(type) {
	case *big.Int:
		return new(big.Rat).SetInt(number)
	case *big.Rat:
		return number
	case *big.Float:
		ratio, _ := number.Rat(nil)
		return ratio
	}
	return nil
}

// rough returns the float64 nearest to a number. A finite one stays finite.
func rough(number reflect.Value) float64 {
	if number.CanFloat() {
		return number.Float()
	}
	ratio := exact(number)
	if ratio == nil {
		infinite, _ := value.Addressable(number).Addr().Interface().(*big.Float)
		return math.Inf(infinite.Sign())
	}
	x, _ := ratio.Float64()
	return max(-math.MaxFloat64, min(x, math.MaxFloat64))
}

// isWithin reports whether got is at most limit away from want. Floats are
// subtracted as floats, with the rounding that the code under test has too.
func isWithin(got, want, limit reflect.Value) bool {
	x, y, distance := exact(got), exact(want), exact(limit)
	allFinite := x != nil && y != nil && distance != nil
	hasFloat := got.CanFloat() || want.CanFloat()
	inFloats := hasFloat && fitsFloat(got) && fitsFloat(want)
	if inFloats || !allFinite {
		return rough(got) == rough(want) || math.Abs(rough(got)-rough(want)) <= rough(limit)
	}
	difference := new(big.Rat).Sub(x, y)
	return difference.Abs(difference).Cmp(distance) <= 0
}

// fitsFloat reports whether a float64 holds the number without rounding.
func fitsFloat(number reflect.Value) bool {
	ratio := exact(number)
	if ratio == nil {
		return true
	}
	_, isExact := ratio.Float64()
	return isExact
}
