package git

import (
	"slices"
	"testing"
)

func TestConflictSides(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       []string
	}{
		{"plain", "a\n<<<<<<< x\nb\n=======\nc\n>>>>>>> y\n", []string{"a\nb\n", "a\nc\n"}},
		{"diff3", "<<<<<<< x\nb\n||||||| o\nbase\n=======\nc\n>>>>>>> y\nd\n", []string{"b\nd\n", "c\nd\n"}},
		{"nested", "<<<<<<< x\n<<<<<<<< x\na\n========\nb\n>>>>>>>> y\n=======\nc\n>>>>>>> y\n", []string{"a\n", "b\n", "c\n"}},
		{"unclosed", "<<<<<<< x\nb\n=======\n", nil},
		{"an underline", "Title\n=======\n", nil},
	} {
		got, ok := ConflictSides(test.text)
		if ok != (test.want != nil) || ok && !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, %v; want %q", test.name, got, ok, test.want)
		}
	}
}

func TestConflictAncestors(t *testing.T) {
	const text = "top\n<<<<<<< x\n<<<<<<<< x\na\n|||||||| o\ninner\n========\nb\n>>>>>>>> y\n||||||| o\nouter\n=======\nc\n>>>>>>> y\n"
	if got, want := ConflictAncestors(text), []string{"top\nouter\n", "top\ninner\n"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
