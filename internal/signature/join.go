package signature

import "encoding/json"

// Join makes one change of several that followed each other. It reports false unless the result is
// what the steps did, except that it may bring back a position that one of them had removed or retyped.
func Join(steps []Change) (Change, bool) {
	if len(steps) == 1 {
		return steps[0], true
	}
	first, last := steps[0], steps[len(steps)-1]
	joined := Compare(first.Old, last.New, TypeHistory{})
	var params, results []Pairing
	for _, step := range steps {
		params, results = append(params, step.Params), append(results, step.Results)
	}
	ok := agrees(joined.Params, params, first.Old.Params, last.New.Params) &&
		agrees(joined.Results, results, first.Old.Results, last.New.Results)
	return joined, ok
}

func agrees(joined Pairing, steps []Pairing, old, now []Param) bool {
	if !joined.IsExact() && steps[len(steps)-1].IsExact() {
		return false
	}
	for i, from := range joined.From {
		// A parameter of another name is a new one, although a removed one had its type.
		cameBack := joined.Fits[i] == Same && !namesDiffer(old[from], now[i])
		if from != trace(i, steps) && !cameBack {
			return false
		}
	}
	return true
}

func namesDiffer(a, b Param) bool { return a.Name != "" && b.Name != "" && a.Name != b.Name }

// trace returns the position that a new one had before all the steps, or -1.
func trace(position int, steps []Pairing) int {
	for i := len(steps) - 1; i >= 0; i-- {
		if position < 0 || position >= len(steps[i].From) {
			return -1
		}
		position = steps[i].From[position]
	}
	return position
}

// storedType is a Type as JSON holds it.
type storedType struct {
	Text, Shape string
	Names       []Name
}

// MarshalJSON implements json.Marshaler.
func (t Type) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedType{t.Text, t.shape, t.names})
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Type) UnmarshalJSON(data []byte) error {
	var stored storedType
	err := json.Unmarshal(data, &stored)
	*t = Type{stored.Text, stored.Shape, stored.Names}
	return err
}
