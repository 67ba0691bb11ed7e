package config

import (
	"fmt"
	"path/filepath"

	"github.com/autostub/autostub/internal/model"
)

// LoadOrStart is [Load] for a run that may be the project's first. If there is no autostub.json in
// workDir or above, it returns the configuration of an on-demand one at the root of the module,
// and the text of that file, which it does not write.
func LoadOrStart(workDir string) (cfg *model.Config, newFile []byte, err error) {
	start, err := startFolder(workDir, "")
	if err != nil {
		return nil, nil, err
	}
	if nearest(start, fileName) != "" {
		cfg, err = Load(workDir, "")
		return cfg, nil, err
	}
	root := moduleOr(start)
	file := filepath.Join(root, fileName)
	newFile = fmt.Appendf(nil, starter, defaultMatchFiles, defaultIgnoreFiles, onDemandKeys)
	doc, err := parseDocument(file, newFile)
	if err != nil {
		return nil, nil, err
	}
	cfg = doc.config(root, root, root, root)
	cfg.File = file
	return cfg, newFile, nil
}
