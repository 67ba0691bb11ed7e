package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// valueList is the values of a call or a return statement, and what to make of them.
type valueList struct {
	side
	values []ast.Expr
	list   rewrite.List
	spread bool // the last value is followed by "..."
	// takesMatchers is set for Match, which also has one value for a variadic parameter.
	takesMatchers bool
	// becomesMatch is set for a With that gets a matcher.
	becomesMatch bool
	// needsTypes is set where a value loses its typed place, or has none and does not adapt.
	needsTypes bool
	// returnedBy is the body of the func, for a return statement.
	returnedBy *ast.BlockStmt
	// added returns the value for a new position, or "" for none.
	added func(position int) (string, error)
}

func argumentsOf(call *ast.CallExpr, s side) valueList {
	v := valueList{side: s, values: call.Args, spread: call.Ellipsis.IsValid()}
	v.list = rewrite.ListOf(call.Lparen+1, call.Rparen, call.Args)
	if v.spread {
		v.list.Items[len(call.Args)-1].End = call.Ellipsis + token.Pos(len("..."))
	}
	return v
}

func (u *use) followWith(call *ast.CallExpr) error {
	v := argumentsOf(call, u.params())
	if isWide(u.change.New) && (v.isVariadic || v.wasVariadic) {
		return errors.New("its values are not typed")
	}
	for i, fit := range v.Fits {
		if fit == signature.Added && !v.now[i].Type.IsContext() {
			v.becomesMatch, v.needsTypes = true, true
		}
	}
	return u.followSelection(call, v)
}

func (u *use) followMatch(call *ast.CallExpr) error {
	v := argumentsOf(call, u.params())
	v.takesMatchers = true
	if v.spread {
		u.isAmbiguous = true
		return errors.New("its values are in a slice")
	}
	return u.followSelection(call, v)
}

// followSelection rewrites With or Match. Any value fits a new parameter.
func (u *use) followSelection(call *ast.CallExpr, v valueList) error {
	v.added = func(i int) (string, error) {
		qualifier, err := u.Qualifier(u.hook.matchersPath(), "is", call.Pos())
		if v.now[i].Type.IsContext() {
			return qualifier + "AnyContext", err
		}
		return qualifier + "Any", err
	}
	// If the removed positions took any argument, it does not matter whether they are among the new ones.
	if v.Unclear && v.hasLength(len(v.old), v.wasVariadic) {
		v.Unclear = slices.ContainsFunc(v.Removed, func(j int) bool { return !u.isWildcard(v.oldValues(j)) })
	}
	items, pending, err := u.followValues(v)
	if err == nil {
		u.noteGuessedPairs(call, v)
	}
	if !pending || err != nil {
		return err
	}
	link, _ := call.Fun.(*ast.SelectorExpr)
	if v.becomesMatch {
		u.replace(link.Sel, "Match")
	}
	if len(v.Removed) > 0 {
		u.noteWider(call, v, items)
	}
	isBare := len(items) == 0 && len(v.now) == 0
	if isBare && !strings.Contains(u.Original(link.X.End(), call.End()), "/") {
		u.replaceRange(link.X.End(), call.End(), "")
	} else {
		u.relist(v.list, items)
	}
	return nil
}

func (u *use) followReturn(call *ast.CallExpr) error {
	v := argumentsOf(call, u.results())
	v.added = func(i int) (string, error) { return u.Zero(v.types[i], call.Pos()) }
	items, pending, err := u.followValues(v)
	if pending && err == nil {
		u.noteDroppedFailures(v)
		u.relist(v.list, items)
	}
	return err
}

// followValues returns the new items of a list, if it has yet to follow.
func (u *use) followValues(v valueList) (items []rewrite.Item, pending bool, err error) {
	if err := v.check(); err != nil {
		return nil, false, err
	}
	if tuple := u.tupleOf(v.values); tuple != nil && !v.IsIdentity() {
		return nil, false, u.checkTuple(tuple, v.side)
	}
	byLength := fitness{old: v.hasLength(len(v.old), v.wasVariadic), new: v.hasLength(len(v.now), v.isVariadic)}
	pending, err = u.isPending(v.side, byLength, func() fitness { return fitness{old: u.fitsOld(v), new: u.fitsNew(v)} })
	if !pending {
		return nil, false, err
	}
	if err := u.checkOrder(v); err != nil {
		return nil, false, err
	}
	for i := range v.now {
		more, err := u.itemsAt(v, i)
		if err != nil {
			return nil, false, err
		}
		items = append(items, more...)
	}
	for _, j := range v.Removed {
		for _, value := range v.oldValues(j) {
			if err := u.dropValue(value, v, j); err != nil {
				return nil, false, err
			}
		}
	}
	return items, true, nil
}

// tupleOf returns the results of a call that stands for several values, or nil.
func (u *use) tupleOf(values []ast.Expr) *types.Tuple {
	if len(values) != 1 {
		return nil
	}
	tuple, _ := u.Pkg.TypeOf(values[0]).(*types.Tuple)
	return tuple
}

// checkTuple accepts a call whose results have changed along with the stub.
func (u *use) checkTuple(tuple *types.Tuple, s side) error {
	fitsNew := slices.EqualFunc(typesOf(tuple), s.types, isAssignable)
	if fitsNew && !s.isSwap() {
		return nil
	}
	return errors.New("its values come from a call")
}

func (v valueList) hasLength(positions int, variadic bool) bool {
	switch n := len(v.values); {
	case !variadic:
		return n == positions && !v.spread
	case v.spread:
		return n == positions
	case v.takesMatchers:
		return n == positions || n == positions-1
	default:
		return n >= positions-1
	}
}

// oldValues returns the values at an old position: one, or any number for the variadic one.
func (v valueList) oldValues(j int) []ast.Expr {
	if v.wasVariadic && j == len(v.old)-1 {
		return v.values[j:]
	}
	return v.values[j : j+1]
}

// placeType returns the type that a single value for a new position must have.
func (v valueList) placeType(i int) types.Type {
	list, isSlice := v.types[i].(*types.Slice)
	isSingle := v.spread || v.takesMatchers
	if isSlice && v.isVariadicAt(i) && !isSingle {
		return list.Elem()
	}
	return v.types[i]
}

func (u *use) fitsNew(v valueList) bool {
	for k, value := range v.values {
		if !u.mayFit(value, v.placeType(min(k, len(v.now)-1)), v.takesMatchers) {
			return false
		}
	}
	return true
}

// fitsOld goes by the positions that keep their type, since the other old types may be gone.
func (u *use) fitsOld(v valueList) bool {
	for i, j := range v.From {
		if v.Fits[i] != signature.Same {
			continue
		}
		for _, value := range v.oldValues(j) {
			if !u.mayFit(value, v.placeType(i), v.takesMatchers) {
				return false
			}
		}
	}
	return true
}

// itemsAt returns the items for a new position.
func (u *use) itemsAt(v valueList, i int) ([]rewrite.Item, error) {
	j := v.From[i]
	if j < 0 {
		text, err := v.added(i)
		if text == "" || err != nil {
			return nil, err
		}
		return []rewrite.Item{{Text: text, From: -1}}, nil
	}
	isVariadic := v.isVariadicAt(i) || v.wasVariadic && j == len(v.old)-1
	if isVariadic && !v.takesMatchers {
		return u.variadicItems(v, i)
	}
	var items []rewrite.Item
	for _, value := range v.oldValues(j) {
		text, err := u.convert(value, v, i)
		if err != nil {
			return nil, err
		}
		items = append(items, rewrite.Item{Text: text, From: j})
	}
	return items, nil
}

func (u *use) variadicItems(v valueList, i int) ([]rewrite.Item, error) {
	j := v.From[i]
	values := v.oldValues(j)
	if v.Fits[i] != signature.Same && (len(values) > 0 || !v.isVariadicAt(i)) {
		return nil, retyped(v.side, i)
	}
	var items []rewrite.Item
	var texts []string
	for k, value := range values {
		items = append(items, rewrite.Item{Text: u.TextIn(v.list.Items[j+k]), From: j + k})
		texts = append(texts, u.Text(value))
	}
	switch {
	case !v.becomesMatch || len(values) == 0:
		return items, nil
	case v.spread:
		return []rewrite.Item{{Text: texts[0], From: j}}, nil
	}
	// Match takes the variadic values as one slice.
	slice, err := u.Spell(v.types[i], values[0].Pos())
	return []rewrite.Item{{Text: slice + "{" + strings.Join(texts, ", ") + "}", From: j}}, err
}

func retyped(s side, i int) error {
	return fmt.Errorf("%s has a new type", describe(s.old[s.From[i]]))
}
