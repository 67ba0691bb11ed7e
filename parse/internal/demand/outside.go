package demand

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// explainOutsideStub warns of a mention such as http.RoundTripperStub, which asks for a stub in a
// package that is not the project's. A package that has this very name is left in peace.
func (x *Index) explainOutsideStub(from *folder, file model.ScannedFile, mention model.Mention, importPath string) {
	sources := SourceNames(mention.Name, from.settings.Suffix)
	isOurs := from.mirrored && from.settings.OnDemand
	if !isOurs || file.Broken || sources == nil {
		return
	}
	source := sources[0]
	dir := x.current.Find(x.moduleOf(from), importPath, nil)
	if dir == "" || x.exports(dir, mention.Name) || !x.exports(dir, source) {
		return
	}
	alias := goast.Unexported(source)
	note := model.NewNote(model.Warning, "no-such-stub", placeOf(file, mention),
		`%s.%s cannot be written: %s is outside the project. For a type, declare "type %s = %s.%s" in a test file, and name %s`,
		mention.Qualifier, mention.Name, importPath, alias, mention.Qualifier, source, alias+from.settings.Suffix)
	x.Notes = append(x.Notes, note.Spanning(mention.Name))
}

// exports reports whether the package in a folder has a name at its top level, on any platform.
func (x *Index) exports(dir, name string) bool {
	return slices.ContainsFunc(x.current.GoFiles(dir), func(path string) bool {
		if workspace.IsTestName(path) {
			return false
		}
		text, _ := x.current.Read(path)
		return strings.Contains(text, name) && slices.Contains(topLevelNames(text), name)
	})
}
