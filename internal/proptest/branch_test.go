package proptest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// teamFolder holds the one package that a team works on.
const teamFolder = "shop"

// Few names and fewer signatures make the stubs look alike, which is what misleads git.
var (
	namePools = map[kind][]string{
		interfaceKind: {"Store", "Cache", "Queue", "Repo", "Index"},
		methodKind:    {"Get", "Put", "Close", "Flush", "Len"},
		funcKind:      {"Open", "Dial", "Parse"},
		varKind:       {"Limit", "Quota", "Depth"},
	}
	paramPool = []string{"", "", "key, value"}
	filePool  = []string{"a.go", "b.go", "c.go"}
)

// key is the identity of a declaration, on every branch. The zero key is nobody's.
type key int

// item is a declaration. It is a plain value, so that a branch is copied with its map.
type item struct {
	kind    kind
	owner   key // for a method
	name    string
	file    string // empty for a method
	params  string // the names of its parameters, which are all strings
	marker  string
	rank    int // its place in the file or the interface
	deleted bool
}

// branch is the source of one git branch, as its authors think of it.
type branch map[key]item

func (b branch) exists(k key) bool {
	it, known := b[k]
	return known && !it.deleted && (it.owner == 0 || b.exists(it.owner))
}

// where returns the declarations that exist and pass a test, in source order.
func (b branch) where(keep func(item) bool) []key {
	keys := filter(slices.Collect(maps.Keys(b)), func(k key) bool { return b.exists(k) && keep(b[k]) })
	slices.SortFunc(keys, func(x, y key) int { return cmp.Or(b[x].rank-b[y].rank, int(x-y)) })
	return keys
}

func (b branch) all() []key { return b.where(func(item) bool { return true }) }

func (b branch) change(k key, change func(*item)) {
	it := b[k]
	change(&it)
	b[k] = it
}

func (b branch) describe(k key) string {
	if owner := b[k].owner; owner != 0 {
		return fmt.Sprintf("%s.%s#%d", b[owner].name, b[k].name, k)
	}
	return fmt.Sprintf("%s#%d", b[k].name, k)
}

func (b branch) sourceAddress(k key) address {
	return address{folder: teamFolder, receiver: b[b[k].owner].name, name: b[k].name}
}

func (b branch) stubAddress(k key) address {
	at := b.sourceAddress(k)
	if at.receiver == "" {
		at.name += "Stub"
	} else {
		at.receiver += "Stub"
	}
	return at
}

// freeNames returns the names that a declaration of a kind and owner could take. That of a deleted
// one is not free: whatever takes it counts as that declaration, come back.
func (b branch) freeNames(of kind, owner key) []string {
	items := slices.Collect(maps.Values(b))
	return filter(namePools[of], func(name string) bool {
		return !slices.ContainsFunc(items, func(it item) bool { return it.owner == owner && it.name == name })
	})
}

// hasClash reports whether two declarations have one name.
func (b branch) hasClash() bool {
	taken := map[address]bool{}
	for _, k := range b.all() {
		if taken[b.sourceAddress(k)] {
			return true
		}
		taken[b.sourceAddress(k)] = true
	}
	return false
}

// confuses reports whether one name means two declarations in two sources, while one of those
// lacks a marker that is the same in both. Nothing in the files then tells the two apart. That takes
// stubs on demand, where a declaration is marked only while it has a stub.
func (b branch) confuses(other branch) bool {
	isUnsteady := func(k key) bool {
		here, isHere := b[k]
		there, isThere := other[k]
		isUnmarked := isHere && here.marker == "" || isThere && there.marker == ""
		return isUnmarked || isHere && isThere && here.marker != there.marker
	}
	for k, it := range b {
		for j, rival := range other {
			isNamesake := k != j && it.owner == rival.owner && it.name == rival.name
			if isNamesake && (isUnsteady(k) || isUnsteady(j)) {
				return true
			}
		}
	}
	return false
}

// render returns the source files by slash path.
func (b branch) render() map[string]string {
	files := map[string]string{}
	for _, k := range b.where(func(it item) bool { return it.owner == 0 }) {
		name := teamFolder + "/" + b[k].file
		files[name] = cmp.Or(files[name], "package "+teamFolder+"\n") + "\n" + b.renderItem(k)
	}
	return files
}

func (b branch) renderItem(k key) string {
	it := b[k]
	var text strings.Builder
	indent := ""
	if it.kind == methodKind {
		indent = "\t"
	}
	if it.marker != "" {
		fmt.Fprintf(&text, "%s//autostub:id %s\n", indent, it.marker)
	}
	signature := "() error"
	if it.params != "" {
		signature = "(" + it.params + " string) error"
	}
	switch it.kind {
	case methodKind:
		fmt.Fprintf(&text, "\t%s%s\n", it.name, signature)
	case funcKind:
		fmt.Fprintf(&text, "func %s%s {\n\treturn nil\n}\n", it.name, signature)
	case varKind:
		fmt.Fprintf(&text, "var %s int\n", it.name)
	default:
		fmt.Fprintf(&text, "type %s interface {\n", it.name)
		for _, method := range b.where(func(it item) bool { return it.owner == k }) {
			text.WriteString(b.renderItem(method))
		}
		text.WriteString("}\n")
	}
	return text.String()
}

// mergeBranches merges the source as a careful person would: each side's change is taken, and
// ours where both changed one thing.
func mergeBranches(base, ours, theirs branch) branch {
	merged := maps.Clone(theirs)
	maps.Copy(merged, ours)
	for k, was := range base {
		our, their := ours[k], theirs[k]
		merged.change(k, func(it *item) {
			it.name = changedSide(was.name, our.name, their.name)
			it.file = changedSide(was.file, our.file, their.file)
			it.params = changedSide(was.params, our.params, their.params)
			it.marker = changedSide(was.marker, our.marker, their.marker)
			it.rank = changedSide(was.rank, our.rank, their.rank)
			it.deleted = changedSide(was.deleted, our.deleted, their.deleted)
		})
	}
	return merged
}

func changedSide[T comparable](base, ours, theirs T) T {
	if ours == base {
		return theirs
	}
	return ours
}
