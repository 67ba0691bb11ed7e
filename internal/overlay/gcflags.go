package overlay

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"go/build"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// cacheFlagPrefix starts the flag that sets a rewritten package apart in the build cache. -D is the
// folder for relative imports, which a module cannot have.
const cacheFlagPrefix = "-D=autostub-"

// digest returns a hash of the targets, and of the way in which this version of autostub rewrites.
func digest(context string, outside map[string]*outsideRewrite) string {
	const sample = "package p\nfunc F(int) int { return 0 }\nfunc (*T) A() {}\nfunc (T) B()\nfunc (T) C() {}\n"
	r := outsideRewrite{targets{Funcs: map[string]string{"F": "F"}, Types: receiverNames{"T": "T"}}}
	content, announcements := r.apply("p", parseFile("p.go", []byte(sample)))
	wanted, _ := json.Marshal(outside) // Maps of strings cannot fail.
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, context, linkFile, content, announcements, wanted)))[:16]
}

// compilerFlags returns the -gcflags for the go command: the user's, whose values are given, and the
// flag of each package outside. For any one package the go command takes only the last that
// matches, so each of the user's that may be that one must have ours in it.
func (l *layer) compilerFlags(given []string) (flags []string) {
	add := func(value string) { flags = append(flags, "-gcflags="+value) }
	paths := slices.Sorted(maps.Keys(l.Outside))
	own := map[string]string{}
	for _, path := range paths {
		own[path] = cacheFlagPrefix + digest("", map[string]*outsideRewrite{path: l.Outside[path]})
		add(path + "=" + own[path])
	}
	for _, value := range given {
		pattern, userFlags := splitCompilerFlag(value)
		matches, isKnown := packageMatcher(pattern)
		if !isKnown && len(paths) > 0 {
			add(strings.TrimSpace(value + " " + cacheFlagPrefix + digest("", l.Outside)))
			continue
		}
		add(value)
		for _, path := range paths {
			if matches(path) {
				add(path + "=" + userFlags + " " + own[path])
			}
		}
	}
	return flags
}

// splitCompilerFlag splits "all=-N -l". The pattern is "" for the packages on the command line.
func splitCompilerFlag(value string) (pattern, flags string) {
	value = strings.TrimSpace(value)
	if strings.HasPrefix(value, "-") {
		return "", value
	}
	pattern, flags, _ = strings.Cut(value, "=")
	return strings.TrimSpace(pattern), flags
}

// packageMatcher returns the test for a pattern of the go command, if import paths alone decide it.
func packageMatcher(pattern string) (matches func(importPath string) bool, isKnown bool) {
	switch {
	case pattern == "all":
		return func(string) bool { return true }, true
	case slices.Contains([]string{"", "std", "cmd", "tool", "work"}, pattern), build.IsLocalImport(pattern):
		return nil, false
	}
	expr := strings.ReplaceAll(regexp.QuoteMeta(pattern), `\.\.\.`, ".*")
	if before, ok := strings.CutSuffix(expr, "/.*"); ok {
		expr = before + "(/.*)?" // net/... matches net too
	}
	matcher, err := regexp.Compile("^" + expr + "$")
	if err != nil {
		return nil, false
	}
	return matcher.MatchString, true
}
