package watch

import (
	"crypto/sha256"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fsnotify/fsnotify"

	"github.com/autostub/autostub/internal/model"
)

// changes collects the events on files, and tells those of the last sync from everybody else's.
type changes struct {
	touched    map[string]bool
	lost       map[string]bool // touched files that went and have not come back
	folderLost bool

	written map[string]content // by the last sync
	failed  bool               // the last sync had an error
}

// content identifies what a file holds. It is zero for no file.
type content [sha256.Size]byte

// projectFiles are the files, other than Go source, that bear on a sync.
var projectFiles = []string{"autostub.json", "go.mod", "go.sum", "go.work", "modules.txt"}

// isSource passes over the dot files that editors keep beside the real ones.
func isSource(name string) bool { return strings.HasSuffix(name, ".go") && name[0] != '.' }

func bearsOnSync(name string) bool { return isSource(name) || slices.Contains(projectFiles, name) }

func (c *changes) couldMatter(event fsnotify.Event) bool {
	name := filepath.Base(event.Name)
	if event.Op != fsnotify.Chmod {
		return bearsOnSync(name)
	}
	// New permissions matter only as the cure of an error.
	return c.failed && (isSource(name) || isWalkedFolder(event.Name))
}

// record notes an event, and reports whether it could matter.
func (c *changes) record(event fsnotify.Event) bool {
	if !c.couldMatter(event) {
		return false
	}
	if c.touched == nil {
		c.touched, c.lost = map[string]bool{}, map[string]bool{}
	}
	c.touched[event.Name] = true
	if event.Has(fsnotify.Remove) || event.Has(fsnotify.Rename) {
		// When two files are exchanged, as in a sync, the last event says that one has moved away.
		if _, err := os.Lstat(event.Name); err != nil {
			c.lost[event.Name] = true
		}
	} else if event.Has(fsnotify.Create) {
		delete(c.lost, event.Name)
	}
	return true
}

// awaitsReturn reports whether something went that may be about to come back.
func (c *changes) awaitsReturn() bool { return c.folderLost || len(c.lost) > 0 }

// take forgets the events, and reports whether any file of theirs is not as the last sync wrote it.
func (c *changes) take() (foreign bool) {
	touched := c.touched
	c.touched, c.lost, c.folderLost = nil, nil, false
	for path := range touched {
		if want, ours := c.written[path]; !ours || !holds(path, want) {
			return true
		}
	}
	return false
}

// expect notes what a sync wrote; the plan is nil if it failed. Earlier writes are forgotten: a
// file that goes back to one of them has changed.
func (c *changes) expect(plan *model.Plan) {
	c.written, c.failed = map[string]content{}, true
	if plan == nil {
		return
	}
	c.failed = slices.ContainsFunc(plan.Notes, func(n model.Note) bool { return n.Level == model.Error })
	for _, change := range plan.Changes {
		c.written[change.Path] = content{}
		if change.New != nil {
			c.written[change.Path] = sha256.Sum256(change.New)
		}
	}
}

func holds(path string, want content) bool {
	data, err := os.ReadFile(path)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist) && want == content{}
	}
	return sha256.Sum256(data) == want
}
