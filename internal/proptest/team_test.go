package proptest

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// teamActions are what can happen on a branch, and how often.
var teamActions = []action[*team]{
	{5, (*team).sync},
	{5, (*team).addType},
	{4, (*team).addItem},
	{6, (*team).rename},
	{1, (*team).renameWithTests},
	{3, (*team).swapNames},
	{2, (*team).handNameOver},
	{3, (*team).swapParameters},
	{2, (*team).reorder},
	{2, (*team).moveToFile},
	{1, (*team).renameFile},
	{2, (*team).deleteItem},
	{12, (*team).editStub},
	{3, (*team).addTest},
	{1, (*team).deleteTest},
	{1, (*team).switchMode},
	{2, (*team).openInEditor},
	{3, (*team).saveStaleBuffer},
}

// TestTeamHistories forks a git repository, works on both branches, and has git merge them.
func TestTeamHistories(t *testing.T) {
	if testing.Short() {
		t.Skip("runs git")
	}
	isolateGit(t)
	play(t, 24, func(c *checkout, steps []*rand.Rand) {
		tm := newTeam(c)
		// Every history has something to merge, however few steps it has.
		theirs, ours := []*rand.Rand{c.rand, c.rand}, []*rand.Rand{c.rand, c.rand}
		var afterwards []*rand.Rand
		for _, step := range steps {
			switch part := step.IntN(7); {
			case part < 3:
				theirs = append(theirs, step)
			case part < 6:
				ours = append(ours, step)
			default:
				afterwards = append(afterwards, step)
			}
		}
		tm.forkAndMerge(theirs, ours)
		tm.work(afterwards)
		typeCheck(c, c.readDisk(), func(string) bool { return false })
	})
}

// team is a module that several people work on, on disk and as a model.
type team struct {
	*checkout
	state
	plain  bool // the stubs have no runtime
	serial int

	syncedAt time.Time     // the clock, which each write moves on, as the last sync left it
	synced   branch        // the source as the last sync saw it
	touched  map[key]bool  // renamed or new since then
	buffer   *editorBuffer // a stub file that an editor has open
	rivals   map[key]bool  // has two versions, or was deleted: its edits may be in the archive
	givenUp  []teamEdit    // overwritten by a stale save: they may survive, but need not
	unsure   bool          // a merge or a stale save lies before the next sync
}

// state is what differs from branch to branch.
type state struct {
	onDemand bool
	source   branch
	edits    []teamEdit
	tests    []teamTest
}

func (s state) clone() state {
	return state{s.onDemand, maps.Clone(s.source), slices.Clone(s.edits), slices.Clone(s.tests)}
}

func newTeam(c *checkout) *team {
	tm := &team{checkout: c, touched: map[key]bool{}, rivals: map[key]bool{}}
	tm.source = branch{}
	tm.plain = tm.chance(4)
	tm.onDemand = tm.chance(3)
	tm.trustsCache = !tm.chance(8)
	tm.writeGoMod()
	tm.writeSettings()
	tm.addType()
	tm.addType()
	tm.addItem()
	for range 3 {
		tm.writeTest()
	}
	tm.sync()
	for tm.chance(2) {
		tm.editStub()
	}
	tm.sync()
	return tm
}

func (tm *team) writeSettings() {
	runtime := strconv.Quote(sharedRuntime)
	if tm.plain {
		runtime = "false"
	}
	text := fmt.Sprintf(`{"runtime": %s, "onDemand": %t}`, runtime, tm.onDemand)
	tm.logf("settings: %s", text)
	tm.write("autostub.json", text, false)
}

func (tm *team) switchMode() {
	tm.onDemand = !tm.onDemand
	tm.writeSettings()
}

// work takes some steps on the present branch, and ends with a sync.
func (tm *team) work(steps []*rand.Rand) {
	own := tm.rand
	for _, tm.rand = range steps {
		takeStep(tm, teamActions)
	}
	tm.rand = own
	if len(steps) > 0 {
		tm.sync()
	}
}

// sync saves the source, runs autostub, and checks all that must hold afterwards.
func (tm *team) sync() {
	isInStep := tm.clock.Equal(tm.syncedAt) && maps.Equal(tm.source, tm.synced) && !tm.unsure
	if isInStep {
		return
	}
	tm.logf("sync")
	before := tm.saveSource()
	plan := tm.runToRest()
	after := tm.readDisk()
	tm.readMarkers(after)
	tm.checkTests(before, after, plan.Notes)
	tm.acceptGuesses(before, after, plan.Notes)
	mended := tm.writeTests()
	if mended && tm.onDemand {
		tm.logf("mend the tests by hand, which may ask for other stubs")
		tm.sync()
		return
	}
	tm.checkEdits(after)
	tm.synced = maps.Clone(tm.source)
	tm.unsure = false
	if !mended {
		tm.syncedAt = tm.clock
	}
	clear(tm.touched)
}

// saveSource brings the source files on disk up to the model, and returns the files as they were.
func (tm *team) saveSource() map[string]string {
	disk, files := tm.readDisk(), tm.source.render()
	for _, name := range sortedKeys(files) {
		if disk[name] != files[name] {
			tm.write(name, files[name], false)
		}
	}
	for _, file := range filePool {
		name := teamFolder + "/" + file
		if disk[name] != "" && files[name] == "" {
			tm.must(os.Remove(tm.path(name)))
		}
	}
	return disk
}

// readMarkers takes the markers on disk into the model. With them, it must render the very files.
func (tm *team) readMarkers(disk map[string]string) {
	var sources []*goFile
	for name := range tm.source.render() {
		sources = append(sources, tm.parse(name, disk[name]))
	}
	index := indexNodes(sources)
	for _, k := range tm.source.all() {
		tm.source.change(k, func(it *item) { it.marker = index[tm.source.sourceAddress(k)].marker() })
	}
	for name, want := range tm.source.render() {
		if disk[name] != want {
			tm.failf("%s differs by more than markers", name)
		}
	}
}

func (tm *team) declare(of kind, owner key) key {
	name := pick(tm, tm.freeNames(of, owner))
	if name == "" {
		return 0
	}
	tm.serial++
	k := key(tm.serial)
	it := item{kind: of, owner: owner, name: name, rank: tm.below(100)}
	if owner == 0 {
		it.file = filePool[tm.below(5)/4] // mostly the first, so that branches meet in one file
	}
	if of == methodKind || of == funcKind {
		it.params = pick(tm, paramPool)
	}
	tm.source[k], tm.touched[k] = it, true
	tm.logf("declare %s", tm.source.describe(k))
	return k
}

// freeNames leaves out the names that were given up since the last sync. A declaration that takes
// one is a case of its own: see handNameOver.
func (tm *team) freeNames(of kind, owner key) []string {
	free := tm.synced.freeNames(of, owner)
	return filter(tm.source.freeNames(of, owner), func(name string) bool { return slices.Contains(free, name) })
}

func (tm *team) addType() {
	if owner := tm.declare(interfaceKind, 0); owner != 0 {
		for range 2 + tm.below(2) {
			tm.declare(methodKind, owner)
		}
	}
}

func (tm *team) addItem() {
	of := pick(tm, []kind{methodKind, methodKind, funcKind, varKind})
	if of != methodKind {
		tm.declare(of, 0)
		return
	}
	if owner := pick(tm, tm.source.where(func(it item) bool { return it.kind == interfaceKind })); owner != 0 {
		tm.declare(of, owner)
	}
}

// settled picks a declaration that has the name of its stub. It may return zero.
func (tm *team) settled(keep func(item) bool) key {
	return pick(tm, filter(tm.source.where(keep), func(k key) bool { return !tm.touched[k] }))
}

func anyItem(item) bool { return true }

func (tm *team) giveName(k key, name string) {
	tm.logf("rename %s to %s", tm.source.describe(k), name)
	tm.source.change(k, func(it *item) { it.name = name })
	tm.touched[k] = true
}

// renameSome returns the declaration that it renamed, or zero.
func (tm *team) renameSome() key {
	k := tm.settled(anyItem)
	name := pick(tm, tm.freeNames(tm.source[k].kind, tm.source[k].owner))
	if name == "" {
		return 0
	}
	tm.giveName(k, name)
	return k
}

func (tm *team) rename() { tm.renameSome() }

// renameWithTests is a rename that the person carries into the tests by hand.
func (tm *team) renameWithTests() {
	tm.sync()
	if tm.renameSome() != 0 {
		tm.logf("and in the tests")
		tm.writeTests()
		tm.sync()
	}
}

func (tm *team) swapNames() {
	a := tm.settled(anyItem)
	first := tm.source[a]
	b := tm.settled(func(it item) bool { return it.kind == first.kind && it.owner == first.owner && it != first })
	// If only one of the two is marked, a swap looks just like a marker that slid, and gets that warning.
	isMarkedAlike := (first.marker == "") == (tm.source[b].marker == "")
	if b != 0 && isMarkedAlike {
		tm.giveName(a, tm.source[b].name)
		tm.giveName(b, first.name)
	}
}

// handNameOver renames a declaration, and declares another under its old name. Without the sync
// between the two, that would look just like a marker that slid onto a neighbour.
func (tm *team) handNameOver() {
	k := tm.renameSome()
	if k == 0 {
		return
	}
	oldName := tm.synced[k].name
	tm.sync()
	if successor := tm.declare(tm.source[k].kind, tm.source[k].owner); successor != 0 {
		tm.giveName(successor, oldName)
		if tm.source[k].kind == interfaceKind {
			tm.declare(methodKind, successor)
		}
	}
}

// swapParameters is the one change that leaves a wrong test compiling.
func (tm *team) swapParameters() {
	k := tm.settled(func(it item) bool { return it.params != "" })
	if k == 0 {
		return
	}
	first, second, _ := strings.Cut(tm.source[k].params, ", ")
	tm.source.change(k, func(it *item) { it.params = second + ", " + first })
	tm.logf("give %s the parameters %s", tm.source.describe(k), tm.source[k].params)
}

func (tm *team) reorder() {
	if k := pick(tm, tm.source.all()); k != 0 {
		tm.logf("move %s up or down", tm.source.describe(k))
		tm.source.change(k, func(it *item) { it.rank = tm.below(100) })
	}
}

func (tm *team) moveToFile() {
	if k := pick(tm, tm.source.where(func(it item) bool { return it.owner == 0 })); k != 0 {
		tm.source.change(k, func(it *item) { it.file = pick(tm, filePool) })
		tm.logf("move %s to %s", tm.source.describe(k), tm.source[k].file)
	}
}

func (tm *team) renameFile() {
	from, to := filePool[0], pick(tm, filePool[1:])
	tm.logf("move all of %s to %s", from, to)
	for _, k := range tm.source.where(func(it item) bool { return it.file == from }) {
		tm.source.change(k, func(it *item) { it.file = to })
	}
}

// deleteItem keeps the first type and the first method of each, so that no merge leaves one empty.
func (tm *team) deleteItem() {
	k := tm.settled(anyItem)
	isFirst := k <= 1 || tm.source[k].owner == k-1
	if isFirst {
		return
	}
	tm.logf("delete %s", tm.source.describe(k))
	tm.source.change(k, func(it *item) { it.deleted = true })
	tm.dropTests(func(test teamTest) bool { return !tm.source.exists(test.of) })
}

func isTestFile(name string) bool { return strings.HasSuffix(name, "_test.go") }
