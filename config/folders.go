package config

import (
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// folderPattern reads a key of "directories".
func folderPattern(v value) (string, error) {
	written, err := v.string()
	if err != nil {
		return "", err
	}
	pattern := path.Clean(slashes(written))
	if path.Base(pattern) == "..." {
		pattern = path.Join(path.Dir(pattern), "**")
	}
	switch {
	case written == "" || isAbsolute(pattern):
		return "", v.errorf(`%q must be a path relative to %s, such as "pkg/api/**"`, written, fileName)
	case !doublestar.ValidatePattern(pattern):
		return "", v.errorf("%q is not a valid pattern: check its [ ] and { }", clip(written))
	case strings.Count(pattern, "{") > maxAlternations:
		return "", v.errorf("%q has more than %d groups in { }", clip(written), maxAlternations)
	}
	return pattern, nil
}

// maxAlternations bounds the time to match a pattern, which doubles with each group.
const maxAlternations = 8

func matchFolder(pattern, rel string) bool {
	if rel == "." { // it has no name for "*" to match
		return pattern == "." || pattern == "**"
	}
	return doublestar.MatchUnvalidated(pattern, rel)
}
