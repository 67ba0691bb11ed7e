package sync

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// placeOwnMethods finds the stub type of each method that a person wrote. One whose type has no
// stub any more goes to the archive with it, and comes back with it.
func (p *planner) placeOwnMethods() {
	if !slices.ContainsFunc(p.chunks, func(own *ownCode) bool { return own.Owner != "" }) {
		return
	}
	types := p.traceTypes()
	for _, own := range p.chunks {
		if own.adopted || own.Owner == "" {
			continue
		}
		owner := oldName{from: own.from, name: own.Owner}
		oldType := first(p.olds, func(old *oldStub) bool {
			return isType(old.Kind) && old.Entry == nil && old.from == own.from && old.Name == own.Owner && (old.live() || old.taker != nil)
		})
		switch {
		case own.entry != nil:
			own.family = p.families[p.ownerName(types, owner, "", own.entry.Entry, own.File)]
			if own.family != nil && own.family.has(own.Names) {
				own.family, own.entry.outdated = nil, true
			}
			own.entry.returned = own.family != nil
		case oldType != nil && oldType.taker != nil:
			own.family, own.ownerStub = oldType.taker.family, oldType
		case oldType != nil:
			own.goesWith = oldType
		case !p.Home.Taken[own.Owner] && own.Owner != model.SourceName(own.Owner, own.File.Suffix):
			own.family = p.families[model.SourceName(own.Owner, own.File.Suffix)] // the type's stub was deleted by hand
		}
		if own.family != nil && len(own.Names) > 0 {
			own.family.own[own.Names[0]] = true
		}
	}
}

// has reports whether a type's stub already has a field or a method of one of these names.
func (f *family) has(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return f.own[name] || slices.ContainsFunc(f.variants, func(s *stub) bool {
			return slices.ContainsFunc(s.methods, func(method *stub) bool { return method.name == name }) ||
				s.promoted[name] != nil && s.promoted[name].edited()
		})
	})
}

// stays reports whether a person's code is in the new stub files, outside their archives.
func (own *ownCode) stays() bool {
	return !own.adopted && own.goesWith == nil && (own.entry == nil || own.entry.returned)
}

// layOutOwnCode puts the person's code in its files. A merge or a kill can leave two copies of a
// declaration: the second is dropped, or archived if it differs.
func (p *planner) layOutOwnCode() {
	type placed struct {
		*ownCode
		in *outFile
	}
	takers := map[*model.Stub]*stub{}
	for _, old := range p.olds {
		if old.taker != nil {
			takers[old.Stub] = old.taker
		}
	}
	var earlier []placed
	for _, stray := range []bool{false, true} {
		for _, own := range p.chunks {
			if own.adopted || own.entry != nil && !own.entry.returned || p.isStray(own.File) != stray {
				continue
			}
			f := p.fileOfOwnCode(own)
			if own.goesWith != nil {
				p.archiveOwnCode(f, own, model.WithType)
				continue
			}
			i := slices.IndexFunc(earlier, func(other placed) bool {
				if other.File == own.File || !own.sameDecl(other.ownCode) {
					return false
				}
				return other.in == f || stray || len(own.Names) > 0 && other.in.source != nil && f.source != nil &&
					other.in.source.Package == f.source.Package && platform.Compatible(other.in.source.Condition, f.source.Condition)
			})
			if i < 0 {
				earlier = append(earlier, placed{own, f})
				p.moved(own.File, f)
				f.addOwnCode(own, takers[own.after])
			} else if !sameText(own.Code.Text, earlier[i].Code.Text) {
				p.archiveOwnCode(earlier[i].in, own, model.Replaced)
			} else {
				p.moved(own.File, earlier[i].in)
			}
		}
	}
}

// isStray reports whether a stub file is a spare copy, or has lost its source.
func (p *planner) isStray(f *model.StubFile) bool { return f.Spare || p.sources[f.Source] == nil }

func (own *ownCode) sameDecl(other *ownCode) bool {
	if len(own.Names) == 0 {
		return sameText(own.Code.Text, other.Code.Text)
	}
	return (own.Owner == other.Owner || own.family != nil && own.family == other.family) && overlap(own.Names, other.Names)
}

// fileOfOwnCode leaves code where it is, except for a method that stood with its type.
func (p *planner) fileOfOwnCode(own *ownCode) *outFile {
	if own.ownerStub != nil && own.ownerStub.File == own.File {
		return p.fileOf(own.ownerStub.taker.source)
	}
	stays := slices.Contains(p.oldFiles, own.File)
	if own.family != nil && (!stays || own.entry != nil || p.successor(own.File).source == nil) {
		return p.fileOf(own.family.variants[0].source)
	}
	return p.successor(own.File)
}

func (f *outFile) addOwnCode(own *ownCode, after *stub) {
	if after != nil && after.source == f.source && (after.member == nil || after.needed) {
		f.after[after] = append(f.after[after], own)
	} else {
		f.extra = append(f.extra, own)
	}
}
