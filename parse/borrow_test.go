package parse

import (
	"path/filepath"
	"slices"
	"testing"
)

// Go forbids such a cycle, but code in the middle of a refactoring can have one.
const cycleAndChain = `
-- go.mod --
module m
-- a/a.go --
package a

import "m/b"

type A struct{ *b.B }

func (A) InA() {}
-- b/b.go --
package b

import "m/a"

type B struct{ *a.A }

func (B) InB() {}
-- c/c.go --
package c

type C interface{ InC() }
-- d/d.go --
package d

import "m/c"

type D interface{ c.C }
-- e/e.go --
package e

import "m/d"

type E interface{ d.D }
`

func TestEmbeddingAcrossPackages(t *testing.T) {
	wantInputs := map[string][]string{"a": {"a", "b"}, "b": {"a", "b"}, "c": {"c"}, "d": {"c", "d"}, "e": {"c", "d", "e"}}
	wantMethods := map[string]int{"a": 2, "b": 2, "c": 1, "d": 1, "e": 1}
	for _, pkg := range load(t, cycleAndChain, false).Packages {
		var inputs []string
		for _, dir := range pkg.Inputs {
			inputs = append(inputs, filepath.Base(dir))
		}
		if !slices.Equal(inputs, wantInputs[pkg.Name]) {
			t.Errorf("%s was planned from %v, want %v", pkg.Name, inputs, wantInputs[pkg.Name])
		}
		if methods := methodsOfStub(pkg.Sources[0].Decls[0]); len(methods) != wantMethods[pkg.Name] {
			t.Errorf("%s has the methods %v, want %d", pkg.Name, methods, wantMethods[pkg.Name])
		}
	}
}
