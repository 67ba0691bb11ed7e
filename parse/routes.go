package parse

import (
	"slices"

	"github.com/autostub/autostub/internal/workspace/platform"
)

// A stub file is built wherever its source is, so it may name only what exists on all those
// platforms. A type can differ by platform at any hop of an alias or an embedding, so each member
// carries the build constraints of the whole way to it.

// route is the way from a type to one that it embeds or is defined by.
type route struct {
	// needs holds the conditions of the files on the way. The first is the outermost type's own.
	needs []platform.Condition
	// given holds what is true wherever the outermost type compiles.
	given []platform.Condition
	// id tells apart the embedded fields of one depth; twice is set where two lead to one type.
	id    int
	twice bool
}

func routeFrom(d *decl) route {
	return route{needs: []platform.Condition{d.File.Condition}, given: []platform.Condition{d.File.Condition}}
}

// through returns the route extended to d, which is one of the variants of a type.
//
// Code that names the type compiles only where one of the variants exists. But that holds only on
// the platforms that come this way: if an alias leads to windows.Handle on Windows alone, nothing
// follows for Linux.
func (r route) through(d *decl, variants []*decl) route {
	if d.File.Condition == nil {
		return r
	}
	var conditions []platform.Condition
	for _, variant := range variants {
		conditions = append(conditions, variant.File.Condition)
	}
	oneExists := platform.Implies(platform.And(r.needs...), platform.Or(conditions...))
	r.given = append(slices.Clip(r.given), oneExists)
	r.needs = append(slices.Clip(r.needs), d.File.Condition)
	return r
}

// meets reports whether some build takes both routes.
func (r route) meets(other route) bool {
	return platform.Compatible(slices.Concat(r.needs, other.needs)...)
}

// isUnconditional reports whether every build of the outermost type takes the route.
func (r route) isUnconditional() bool {
	return !slices.ContainsFunc(r.needs[1:], func(need platform.Condition) bool { return need != nil })
}

// everywhere reports whether one of the candidates exists wherever the outermost type does.
func (r *resolver) everywhere(candidates []candidate) bool {
	var given, options []platform.Condition
	for _, c := range candidates {
		if c.isUnconditional() {
			return true
		}
		given = append(given, c.given...)
		options = append(options, platform.And(c.needs...))
	}
	return platform.Covers(r.ws.GoVersion(), given, options)
}

// visibleTypes returns the variants of a type that a file can be built with, where the conditions hold.
func visibleTypes(from *file, variants []*decl, conditions []platform.Condition) []*decl {
	visible := visibleFrom(from, variants, conditions)
	if usual := withoutExperiments(visible, conditions); len(usual) > 0 {
		return usual
	}
	return visible // the code names an experiment's type, so it is built with that experiment
}

// visibleMethods returns the methods that a type has where the conditions hold.
func visibleMethods(d *decl, conditions []platform.Condition) []*decl {
	return withoutExperiments(visibleFrom(d.file, d.file.folder.methodsOf(d.Name), conditions), conditions)
}

// withoutExperiments leaves out what the standard library declares only under a GOEXPERIMENT,
// unless the conditions need one too. Under jsonv2, json.RawMessage is an alias with a dozen more
// methods, which no ordinary build has.
func withoutExperiments(decls []*decl, conditions []platform.Condition) []*decl {
	isExperimental := func(d *decl) bool {
		return d.file.folder.standard && d.File.Condition != nil && !platform.WithoutExperiments(d.File.Condition)
	}
	if !slices.ContainsFunc(decls, isExperimental) || !platform.WithoutExperiments(conditions...) {
		return decls
	}
	return slices.DeleteFunc(slices.Clone(decls), isExperimental)
}

// visibleFrom returns the declarations that a file can be built with, where the conditions hold.
func visibleFrom(from *file, decls []*decl, conditions []platform.Condition) []*decl {
	var visible []*decl
	for _, d := range decls {
		if from == d.file || canSee(from, d.file) && isBuiltWith(d.file, conditions) {
			visible = append(visible, d)
		}
	}
	return visible
}

// canSee reports whether the rules for packages and test files let one file use another's declarations.
func canSee(from, to *file) bool {
	if from.folder != to.folder {
		return to.Package == to.folder.name && !to.Test
	}
	return from.Package == to.Package && (from.Test || !to.Test)
}

func isBuiltWith(f *file, conditions []platform.Condition) bool {
	return f.Condition == nil || platform.Compatible(append(slices.Clip(conditions), f.Condition)...)
}
