package edit_test

import (
	"testing"

	"github.com/autostub/autostub/internal/edit"
)

func TestOldLine(t *testing.T) {
	const before, after = "a\nb\nc\nd\ne\n", "new\na\nB\nC\nd\nmore\ne\n"
	for i, want := range []int{1, 1, 2, 3, 4, 4, 5, 5} {
		if got := edit.OldLine(before, after, i+1); got != want {
			t.Errorf("line %d comes from line %d, want %d", i+1, got, want)
		}
	}
}
