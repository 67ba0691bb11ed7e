package proptest

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// usersFile is a test in a package of its own. It has a line for each stub that it uses.
const usersFile = "users/users_test.go"

// spelling returns an expression that uses a stub, without the qualifier.
func (s *stub) spelling() string {
	at := s.address()
	switch {
	case s.host != nil && s.settings.Runtime != false:
		return fmt.Sprintf("%s{}).On%s", at.receiver, at.name)
	case s.host != nil:
		return fmt.Sprintf("%s{}).%s", at.receiver, at.name)
	case s.decl.isType():
		return at.name + "{})"
	}
	return at.name + ")"
}

// writeUsers makes the test use the stubs that are on disk, by their present import paths.
func (h *history) writeUsers() {
	h.used = filter(h.stubs, func(s *stub) bool {
		generic := s.decl.generic || s.host != nil && s.host.generic
		return !generic && s.settings.StubFileSuffix == "_stub.go" && !h.spoiled[s] && !s.hookless
	})
	var imports []string
	var body string
	for i, s := range h.used {
		folder, address := s.address().folder, ""
		alias := "from" + strings.ReplaceAll(folder, "/", "")
		imports = append(imports, fmt.Sprintf("import %s %q\n", alias, path.Join(modulePath, folder)))
		if s.host != nil {
			address = "&"
		}
		body += fmt.Sprintf("var use%d = (%s%s.%s\n", i, address, alias, s.spelling())
	}
	slices.Sort(imports)
	h.write(usersFile, "package users\n"+strings.Join(slices.Compact(imports), "")+body, h.crlf)
}

// followable returns the uses that the coming sync must keep right, by their numbers.
func (h *history) followable() map[int]*stub {
	due := map[int]*stub{}
	for i, s := range h.used {
		keepsHooks := (s.settings.Runtime == false) == (h.settings.Runtime == false)
		if h.hasStub(s) && s.holds() && keepsHooks && h.settings.StubFileSuffix == "_stub.go" {
			due[i] = s
		}
	}
	return due
}

// isLeftInDoubt reports whether the sync said that it cannot tell which of two swapped names a use means.
func (h *history) isLeftInDoubt(text string, use int) bool {
	above, _, _ := strings.Cut(text, fmt.Sprintf("var use%d = ", use))
	line := 1 + strings.Count(above, "\n")
	return slices.ContainsFunc(h.notes, func(n model.Note) bool {
		return n.Path == h.path(usersFile) && n.Line == line && isDoubt(n)
	})
}

// checkUsers fails unless each use names the stub of the same declaration as before.
func (h *history) checkUsers(text string, due map[int]*stub) {
	for i := range h.used {
		if due[i] == nil {
			continue
		}
		now := stub{tie: tie{decl: due[i].decl, name: due[i].decl.name, pkg: due[i].decl.pkg()}, host: due[i].host, settings: h.settings}
		if now.host != nil {
			now.hostTie = tie{name: now.host.name, pkg: now.host.pkg()}
		}
		_, line, _ := strings.Cut(withLF(text), fmt.Sprintf("var use%d = ", i))
		line, _, _ = strings.Cut(line, "\n")
		qualifier, spelling, _ := strings.Cut(strings.TrimLeft(line, "(&"), ".")
		pkg := fmt.Sprintf("%q", path.Join(modulePath, now.address().folder))
		imported := strings.Contains(text, qualifier+" "+pkg) || strings.Contains(text, pkg) && strings.HasSuffix(pkg, "/"+qualifier+`"`)
		followed := spelling == now.spelling() && imported
		if !followed && !h.isLeftInDoubt(text, i) {
			h.failf("use%d of %s is %s, not %s of %s", i, now.decl, line, now.spelling(), pkg)
		}
	}
}

func isDoubt(note model.Note) bool { return strings.Contains(note.Text, "either version") }
