package config

import (
	"errors"
	"go/build"
	"go/build/constraint"
	"go/token"
	"io"
	"path"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/mod/module"

	"github.com/autostub/autostub/internal/model"
)

// Each function here reads the value of a key, and refuses one that would break a build or lead a
// write astray.

// pattern returns nil for "", which matches all files or names and ignores none.
func pattern(v value) (*regexp.Regexp, error) {
	expr, err := v.string()
	if err != nil || expr == "" {
		return nil, err
	}
	re, err := regexp.Compile(expr)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		hint := ""
		if bad.Code == syntax.ErrMissingRepeatArgument {
			hint = `; this is not a glob, so "any text" is .*`
		}
		return nil, v.errorf("invalid regular expression: %s: `%s`%s", bad.Code, clip(bad.Expr), hint)
	}
	return re, err
}

func nameSuffix(v value) (string, error) {
	word, err := v.stringOrSwitch(defaultSuffix)
	if err != nil || word == "" {
		return "", err
	}
	letters := []rune(word)
	notInName := func(r rune) bool { return !token.IsIdentifier("X" + string(r)) }
	if i := slices.IndexFunc(letters, notInName); i >= 0 {
		// The character is spelled out, since a combining accent looks like part of a letter.
		return "", v.errorf("%q cannot be part of a Go name, because of %+q; use letters, digits and _", clip(word), letters[i])
	}
	letters[0] = unicode.ToUpper(letters[0])
	return string(letters), nil
}

var (
	markerValues  = map[string]model.Extent{"all": model.AllStubs, "edited": model.EditedStubs, "none": model.NoStubs}
	archiveValues = map[string]model.Extent{"all": model.AllStubs, "edited": model.EditedStubs}
	kindValues    = map[string]model.Kind{
		"interface": model.Interface, "type": model.Concrete, "func": model.Func, "var": model.Var, "const": model.Const,
	}
)

func markers(v value) (model.Extent, error) { return choose(v, markerValues) }
func archive(v value) (model.Extent, error) { return choose(v, archiveValues) }

func kinds(v value) (model.Kind, error) {
	items, err := v.list()
	var set model.Kind
	for _, item := range items {
		kind, err := choose(item, kindValues)
		if err != nil {
			return 0, err
		}
		set |= kind
	}
	return set, err
}

func buildTag(v value) (string, error) {
	tag, err := v.string()
	if err != nil || strings.TrimSpace(tag) == "" {
		return "", err
	}
	expr, err := constraint.Parse("//go:build " + tag)
	if err != nil {
		return "", v.errorf(`%q is not a build expression such as "stub" or "!nostub": %v`, clip(tag), err)
	}
	if release := constraint.GoVersion(expr); release != "" {
		return "", v.errorf("%s would change the language version of the stub files", release)
	}
	return expr.String(), nil
}

func fileSuffix(v value) (string, error) {
	suffix, err := v.string()
	if err != nil {
		return "", err
	}
	stem, isGo := strings.CutSuffix(suffix, ".go")
	switch {
	case !isGo:
		return "", v.errorf(`%q must end in .go, as "_stub.go" and "_stub_test.go" do`, clip(suffix))
	case stem == "":
		return "", v.errorf("%q would give a stub file the name of its source", suffix)
	case strings.EqualFold(stem, "_test"):
		return "", v.errorf(`%q would give a stub file the name of its source's test; use "_stub_test.go"`, suffix)
	case strings.ContainsFunc(stem, notInFileName):
		return "", v.errorf("%q is not the end of a file name; use letters, digits, _, - and .", clip(suffix))
	case impliesPlatform("x"+suffix) || impliesPlatform("x_"+suffix):
		return "", v.errorf("%q ends in a GOOS or GOARCH, so the stubs would build on that platform only", suffix)
	}
	return suffix, nil
}

func notInFileName(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.", r)
}

// impliesPlatform asks go/build, which alone has the list, whether a name limits where a file builds.
func impliesPlatform(name string) bool {
	nowhere := build.Context{
		GOOS: "none", GOARCH: "none",
		OpenFile: func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("package p")), nil },
	}
	matches, _ := nowhere.MatchFile("", name)
	return !matches
}

func stubPackage(v value) (string, error) {
	written, err := v.string()
	if err != nil || written == "" {
		return "", err
	}
	name := path.Clean(slashes(written))
	sample := strings.ReplaceAll(name, "{package}", "p")
	switch {
	case !token.IsIdentifier(sample) || module.CheckImportPath(sample) != nil:
		return "", v.errorf(`%q must be one folder name that is also a package name, such as "mocks" or %q`, clip(written), defaultStubPackage)
	case isSpecialPackage(sample) || hiddenFromGo(sample):
		return "", v.errorf("%q has a special meaning to the go command; choose another name", written)
	}
	return name, nil
}

// isSpecialPackage reports whether a package of that name cannot be imported as others are.
func isSpecialPackage(name string) bool {
	return name == "main" || name == "init" || strings.HasSuffix(name, "_test")
}

// hiddenFromGo reports whether "./..." passes over a folder of that name.
func hiddenFromGo(name string) bool {
	isHidden := name[0] == '_' || name[0] == '.'
	return isHidden || name == "vendor" || name == "testdata"
}

func runtimePath(v value) (string, error) {
	written, err := v.stringOrSwitch(defaultRuntime)
	if err != nil || written == "" {
		return "", err
	}
	slashed := slashes(written)
	clean := path.Clean(slashed)
	if clean == "." || isAbsolute(clean) || slices.Contains(strings.Split(slashed, "/"), "..") {
		return "", v.errorf(`%q must be a folder inside the module, such as %q, or an import path`, clip(written), defaultRuntime)
	}
	if err := module.CheckImportPath(clean); err != nil {
		return "", v.errorf("%q cannot be imported: %v", clip(written), errors.Unwrap(err))
	}
	folders := strings.Split(clean, "/")
	if i := slices.IndexFunc(folders, hiddenFromGo); i >= 0 {
		return "", v.errorf("the go command passes over a folder named %q; choose another", folders[i])
	}
	if strings.HasPrefix(slashed, "./") && strings.Contains(folders[0], ".") {
		return "", v.errorf("a first folder with a dot, as in %q, reads as an import path; choose another", written)
	}
	return clean, nil
}

// maxKeepRuns bounds the folder that each writing run lists.
const maxKeepRuns = 10_000

func keepRuns(v value) (int, error) { return v.integer(1, maxKeepRuns) }

// reservedNames mean something to go, git or autostub at the top of a project.
var reservedNames = []string{".git", ".hg", ".svn", "vendor", "go.mod", "go.sum", "go.work", fileName}

func backupFolder(v value) (string, error) {
	written, err := v.string()
	if err != nil {
		return "", err
	}
	name := path.Clean(slashes(written))
	// The backups get a leading dot when their name is taken, so "git" is as bad as ".git".
	lower := strings.ToLower(name)
	switch {
	case name == "." || name == ".." || strings.Contains(name, "/"):
		return "", v.errorf(`%q must be one folder name, such as "autostub"`, clip(written))
	case strings.ContainsAny(name, `<>:"|?*`) || strings.TrimRight(name, ". ") != name:
		return "", v.errorf(`%q is not a folder name on every system: it cannot hold < > : " | ? * or end in a dot or space`, clip(written))
	case slices.Contains(reservedNames, lower) || slices.Contains(reservedNames, "."+lower):
		return "", v.errorf("%q has a special meaning at the top of a project; choose another name", written)
	}
	return name, nil
}
