package backup

import (
	"errors"
	"go/build"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// The entries of the backup folder.
const (
	firstName   = "firstBackupBeforeAutostub"
	latestName  = "latestBackup"
	historyName = "history"
	forcedName  = "beforeForcedRestore"
	ignoreName  = ".gitignore"

	// These two are there only while a run writes.
	stagingName  = "staging"
	previousName = "previousBackup"
)

// newFolderName is the name under which the backup folder is made.
const newFolderName = tempPrefix + "backup" + tempSuffix

const ignoreAll = "# Backups made by autostub.\n*\n"

// backupNames returns the configured name, and the one to use when that is taken.
func (p *project) backupNames() []string {
	return []string{p.cfg.Backup.Folder, "." + p.cfg.Backup.Folder}
}

// findBackupFolder returns the backup folder relative to the root, or "" if there is none yet.
func (p *project) findBackupFolder() (string, error) {
	for _, name := range p.backupNames() {
		found, err := p.isBackupFolder(name)
		if err != nil || found {
			return name, err
		}
	}
	return "", nil
}

func (p *project) isBackupFolder(name string) (bool, error) {
	dir := p.absolute(name)
	info, err := p.disk.Lstat(dir)
	if err != nil || !info.IsDir() {
		return false, failure(dir, "cannot back up", unlessMissing(err))
	}
	if _, err := p.locateFolder(dir); err != nil {
		return false, failure(dir, "cannot back up", err)
	}
	for _, entry := range []string{latestName, firstName} {
		if found, err := p.exists(filepath.Join(dir, entry)); err != nil || found {
			return found, failure(dir, "cannot back up", err)
		}
	}
	ignore, _, err := p.disk.Read(filepath.Join(dir, ignoreName))
	return string(ignore) == ignoreAll, failure(dir, "cannot back up", unlessMissing(err))
}

// chooseBackupFolder returns the backup folder of a run, which may not exist yet, or "" if backups are off.
func (p *project) chooseBackupFolder(steps []*step) (string, error) {
	if !p.cfg.Backup.First && !p.cfg.Backup.Latest {
		return "", nil
	}
	if name, err := p.findBackupFolder(); err != nil || name != "" {
		return name, err
	}
	names := p.backupNames()
	for _, name := range names {
		dir := p.absolute(name)
		taken, err := p.exists(dir)
		if err == nil && !taken {
			_, err = p.locateFolder(dir)
		}
		if err != nil {
			return "", failure(dir, "cannot back up", err)
		}
		planned := slices.ContainsFunc(steps, func(s *step) bool {
			return strings.HasPrefix(s.Path, dir+string(filepath.Separator))
		})
		if !taken && !planned && !isBuildOutput(dir) {
			return name, nil
		}
	}
	return "", failure(p.absolute(names[0]), "cannot back up",
		errors.New(`this name is taken, and so is "`+names[1]+`": set another backupFolderName`))
}

// isBuildOutput reports whether "go build" or "go build ./cmd/NAME" would write a program to the
// path. It would refuse to if a folder were there.
func isBuildOutput(output string) bool {
	dir, name := filepath.Dir(output), filepath.Base(output)
	builtFromRoot := strings.EqualFold(programName(dir), name) && isMain(dir)
	return builtFromRoot || isMain(filepath.Join(dir, "cmd", name))
}

func isMain(dir string) bool {
	pkg, _ := build.ImportDir(dir, 0) // Broken code may still show its package's name.
	return pkg.IsCommand()
}

// programName is the last element of the folder's import path that is not a major version.
func programName(dir string) string {
	importPath := filepath.ToSlash(dir)
	if goMod, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
		importPath = modfile.ModulePath(goMod)
	}
	if prefix, major, ok := module.SplitPathVersion(importPath); ok && strings.HasPrefix(major, "/") {
		importPath = prefix
	}
	return path.Base(importPath)
}

// makeBackupFolder makes the folder if it is missing. It appears with its ignore file in it:
// git never sees it, and no kill leaves a folder that could be a person's.
func (p *project) makeBackupFolder(dir string) error {
	if found, err := p.exists(dir); err != nil || found {
		return err
	}
	temp := p.absolute(newFolderName)
	if err := p.create(filepath.Join(temp, ignoreName), []byte(ignoreAll), nil, false); err != nil {
		return err
	}
	return p.disk.Rename(temp, dir)
}
