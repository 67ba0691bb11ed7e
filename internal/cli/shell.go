package cli

import (
	"os"
	"regexp"
	"strings"
)

// syncCommand returns the command line that makes the changes which this one only lists.
func (s *session) syncCommand() string {
	if s.clean {
		return s.commandLine("-c")
	}
	return s.commandLine()
}

// commandLine returns a command line for the folder that this one works on.
func (s *session) commandLine(args ...string) string {
	words := []string{"autostub"}
	if s.in != "" {
		words = append(words, "-i", s.in)
	}
	return shellLine(append(words, args...))
}

// shellLine joins words so that a shell splits them again.
func shellLine(words []string) string {
	plain := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plain.MatchString(word):
			quoted[i] = word
		case os.PathSeparator == '\\':
			quoted[i] = `"` + strings.ReplaceAll(word, `"`, `\"`) + `"`
		default:
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
