package proptest

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// teamEdit is a line that a person wrote in the stub of a declaration. Two edits may share a
// token: people copy bodies.
type teamEdit struct {
	token string
	of    key
}

// stubText matches a func or a var from its marker to its end. It goes by text, since a file with
// conflict markers does not parse.
var stubText = regexp.MustCompile(`(?m)^//autostub:id (\w+)\n(?:func .*\{\n(?:\t.*\n)*\}|var .*)\n`)

var (
	prologueText = regexp.MustCompile(`(?m)\A.*\n.*\n(?:\tif .*\.Answer\(.*\n\t\treturn\n\t\}\n)?`)
	pristineLine = regexp.MustCompile(`(?m)^\t(.*\.Zero\(|return // zero values).*\n`)
	anyID        = regexp.MustCompile(`\b[0-9a-f]{8}\b`)
	varName      = regexp.MustCompile(`(?m)^var (\w+).*\n`)
)

func (tm *team) editStub() {
	disk := tm.readDisk()
	name := pick(tm, filter(sortedKeys(disk), func(name string) bool { return isStubFile(disk[name]) }))
	if name != "" {
		tm.write(name, tm.withEdit(disk[name], tm.synced), false)
	}
}

// withEdit edits one stub in a text whose markers are those of a branch.
func (tm *team) withEdit(text string, source branch) string {
	match := pick(tm, stubText.FindAllStringSubmatchIndex(text, -1))
	if match == nil {
		return text
	}
	old, id := text[match[0]:match[1]], text[match[2]:match[3]]
	owners := source.where(func(it item) bool { return it.marker == id })
	if len(owners) != 1 || !isWhole(old, id) {
		return text
	}
	made := teamEdit{token: tm.newToken(old), of: owners[0]}
	edited := tm.editedStub(old, made.token)
	if edited == old {
		return text
	}
	tm.logf("write %s in the stub of %s", made.token, source.describe(made.of))
	tm.edits = append(tm.edits, made)
	return text[:match[0]] + edited + text[match[1]:]
}

// isWhole is false where git has put one stub's pristine body under another's marker. No one can
// say whose an edit there would be.
func isWhole(stub, id string) bool {
	bodyID := anyID.FindString(pristineLine.FindString(stub))
	return bodyID == "" || bodyID == id
}

// newToken at times returns the token of another stub, so that the new line is not the file's only such.
func (tm *team) newToken(stub string) string {
	copied := pick(tm, tm.edits).token
	if copied != "" && !strings.Contains(stub, copied) && tm.chance(4) {
		return copied
	}
	tm.serial++
	return fmt.Sprintf("tok%dk", tm.serial)
}

// editedStub adds a token to a stub, and takes none away.
func (tm *team) editedStub(stub, token string) string {
	if varName.MatchString(stub) {
		if strings.Contains(stub, "=") {
			return stub
		}
		return varName.ReplaceAllString(stub, fmt.Sprintf("var $1 int = len(%q)\n", token))
	}
	head := prologueText.FindString(stub)
	if !pristineLine.MatchString(stub) || strings.Contains(stub, `"tok`) || tm.chance(4) {
		return head + fmt.Sprintf("\t_ = %q\n", token) + stub[len(head):]
	}
	answer := fmt.Sprintf("\tpanic(%q)\n", token)
	if tm.chance(3) {
		return pristineLine.ReplaceAllString(stub, answer)
	}
	return head + answer + "}\n"
}

// editorBuffer is a stub file as an editor read it, some syncs ago.
type editorBuffer struct {
	name, text string
	state
}

func (tm *team) openInEditor() {
	tm.sync()
	disk := tm.readDisk()
	name := pick(tm, filter(sortedKeys(disk), func(name string) bool { return isStubFile(disk[name]) }))
	tm.logf("open %s in an editor", name)
	tm.buffer = &editorBuffer{name, disk[name], tm.clone()}
}

// saveStaleBuffer overwrites a stub file with an older version, perhaps with a new edit in it.
func (tm *team) saveStaleBuffer() {
	buffer := tm.buffer
	if buffer == nil {
		return
	}
	tm.buffer = nil
	tm.sync()
	if tm.source.confuses(buffer.source) {
		return
	}
	tm.logf("save the stale %s", buffer.name)
	// What the file has gained since it was opened is the editor's to lose, and not autostub's.
	overwritten := tm.readDisk()[buffer.name]
	for _, made := range tm.edits {
		if !slices.Contains(buffer.edits, made) || !strings.Contains(buffer.text, made.token) {
			tm.rivals[made.of] = true
		}
	}
	tm.edits = filter(tm.edits, func(made teamEdit) bool {
		wasOpen := slices.Contains(buffer.edits, made) && tm.holds(buffer.text, buffer.source, made)
		if !wasOpen && strings.Contains(overwritten, made.token) {
			tm.givenUp = append(tm.givenUp, made)
			return false
		}
		return true
	})
	text := buffer.text
	if tm.chance(2) {
		text = tm.withEdit(text, buffer.source)
	}
	for _, made := range tm.edits {
		marker := tm.source[made.of].marker
		// A stub that has moved to another file meanwhile now has two versions.
		hasMoved := !strings.Contains(overwritten, marker)
		// On demand a marker goes with its stub, and then nothing ties the old name to the new one.
		isUntied := marker == "" && tm.source.sourceAddress(made.of) != buffer.source.sourceAddress(made.of)
		tm.rivals[made.of] = tm.rivals[made.of] || hasMoved || isUntied
	}
	tm.write(buffer.name, text, false)
	tm.exhibits[buffer.name+", as saved stale"] = text
	tm.unsure = true
	tm.sync()
}

// holds reports whether a stub file's text has an edit in the stub of its declaration.
func (tm *team) holds(text string, source branch, made teamEdit) bool {
	return slices.ContainsFunc(stubText.FindAllStringSubmatch(text, -1), func(match []string) bool {
		return match[1] == source[made.of].marker && strings.Contains(match[0], made.token)
	})
}

// acceptGuesses gives an archived edit to the declaration that has taken its name, if the sync said
// that it goes by the name alone. The edit is then the person's to move.
func (tm *team) acceptGuesses(before, after map[string]string, notes []model.Note) {
	for _, k := range tm.source.all() {
		at := tm.source.stubAddress(k)
		isGuess := func(n model.Note) bool {
			return n.Code == "match-guessed" && strings.HasPrefix(n.Text, model.Qualified(at.receiver, at.name)+" gets an edit back")
		}
		if !slices.ContainsFunc(notes, isGuess) {
			continue
		}
		files := tm.stubFiles(after)
		for i, made := range tm.edits {
			places, _ := occurrences(files, made.token)
			isInOwnStub := tm.source.exists(made.of) && slices.Contains(places, tm.source.stubAddress(made.of))
			if isArchivedIn(before, made.token) && slices.Contains(places, at) && !isInOwnStub {
				tm.edits[i].of = k
			}
		}
	}
}

// isArchivedIn goes by text, since a file with conflict markers does not parse.
func isArchivedIn(disk map[string]string, token string) bool {
	entryLine := regexp.MustCompile(`(?m)^//autostub:x .*` + token)
	return slices.ContainsFunc(slices.Collect(maps.Values(disk)), entryLine.MatchString)
}

var anyToken = regexp.MustCompile(`tok\d+k`)

// checkEdits fails for an edit that is lost, in another declaration's stub, or archived for no reason.
func (tm *team) checkEdits(disk map[string]string) {
	owners := map[address]key{}
	for _, k := range tm.source.all() {
		owners[tm.source.stubAddress(k)] = k
	}
	files := tm.stubFiles(disk)
	index := indexNodes(files)
	for at, k := range owners {
		if _, found := index[at]; !found && tm.isAskedFor(k) {
			tm.failf("%s has no stub", tm.source.describe(k))
		}
	}
	live := map[teamEdit]bool{}
	for _, token := range tokensIn(files) {
		places, _ := occurrences(files, token)
		for _, at := range places {
			found := teamEdit{token, owners[at]}
			if !slices.Contains(tm.edits, found) && !slices.Contains(tm.givenUp, found) {
				tm.failf("%s is in another declaration's stub: %v", token, at)
			}
			live[found] = true
		}
	}
	for _, made := range tm.edits {
		_, archived := occurrences(files, made.token)
		switch {
		case live[made]:
		case !archived:
			tm.failf("%s of %s is lost", made.token, tm.source.describe(made.of))
		case tm.source.exists(made.of) && !tm.rivals[made.of]:
			tm.failf("%s of %s is in the archive, though nothing kept it from staying", made.token, tm.source.describe(made.of))
		}
	}
}

func tokensIn(files []*goFile) []string {
	var tokens []string
	for _, f := range files {
		tokens = append(tokens, anyToken.FindAllString(f.text, -1)...)
	}
	slices.Sort(tokens)
	return slices.Compact(tokens)
}
