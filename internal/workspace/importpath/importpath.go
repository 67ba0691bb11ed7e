// Package importpath answers the questions that an import path settles by itself, without any file.
package importpath

import (
	"path"
	"strings"
	"unicode"

	"golang.org/x/mod/module"
)

// LooksStandard reports whether the first element of an import path has no dot.
func LooksStandard(importPath string) bool {
	first, _, _ := strings.Cut(importPath, "/")
	return !strings.Contains(first, ".")
}

// Importable reports whether the rules for internal and vendor folders let one package import another.
func Importable(from, target string) bool {
	slashed := "/" + target + "/"
	i := strings.LastIndex(slashed, "/internal/")
	if i < 0 {
		return !strings.HasPrefix(target, "vendor/")
	}
	parent := slashed[:i+1]
	return i > 0 && strings.HasPrefix("/"+from+"/", parent)
}

// AssumedName guesses the name of a package from its import path, as goimports does:
// both github.com/redis/go-redis/v9 and gopkg.in/redis.v5 return "redis".
func AssumedName(importPath string) string {
	if prefix, major, ok := module.SplitPathVersion(importPath); ok && major != "" {
		importPath = prefix
	}
	name := strings.TrimPrefix(path.Base(importPath), "go-")
	if i := strings.IndexFunc(name, endsName); i >= 0 {
		return name[:i]
	}
	return name
}

func endsName(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
