package backup

import (
	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
)

// Folder returns the path of the project's backup folder, or "" if it has none yet.
func Folder(cfg *model.Config) (string, error) {
	p := newProject(cfg, disk.OS{})
	name, err := p.findBackupFolder()
	if err != nil || name == "" {
		return "", err
	}
	return p.absolute(name), nil
}
