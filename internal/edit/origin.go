package edit

// OldLine returns the line of a text before a change that a line of the text after it comes from.
// Lines count from 1. In a run of changed lines it goes by position, and a line that was only added
// comes from the one before it.
func OldLine(before, after string, number int) int {
	oldLine, newLine := 0, 0
	removedInRun, addedInRun := 0, 0
	for _, l := range compare(before, after) {
		switch l.mark {
		case kept:
			oldLine, newLine = oldLine+1, newLine+1
			removedInRun, addedInRun = 0, 0
		case removed:
			oldLine, removedInRun = oldLine+1, removedInRun+1
		case added:
			newLine, addedInRun = newLine+1, addedInRun+1
		}
		if newLine == number {
			return max(oldLine-max(removedInRun-addedInRun, 0), 1)
		}
	}
	return max(oldLine, 1)
}
