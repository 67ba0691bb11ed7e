package stubtest

import (
	"testing"

	"github.com/autostub/autostub/internal/stub/is"
)

// handle is valid only with a number to point to.
type handle struct{ number *int }

func (h handle) Equal(other handle) bool { return *h.number%10 == *other.number%10 }

func TestEqualMethodThatPanicsOnZeroLeavesItToTheFields(t *testing.T) {
	type query struct {
		Name   string
		Handle handle
	}
	zero, one, eleven := query{}, query{Handle: handle{new(1)}}, query{Handle: handle{new(11)}}
	for _, c := range []struct {
		got, want query
		equal     bool
	}{
		{zero, zero, true},
		{zero, query{Name: "other"}, false},
		{zero, one, false},
		{one, zero, false},
		{one, eleven, true},
	} {
		if err := is.Check(c.got, c.want); (err == nil) != c.equal {
			t.Errorf("%+v against %+v: got %v, want equal: %v", c.got, c.want, err, c.equal)
		}
	}
}
