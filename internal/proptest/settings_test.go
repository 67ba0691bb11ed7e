package proptest

import (
	"encoding/json"
	"path"
	"slices"
	"strings"
)

const sharedRuntime = "example.com/kit/stub"

// settings is an autostub.json. StubPrefix and Runtime are a string or false.
type settings struct {
	StubPrefix     any             `json:"stubPrefix"`
	Runtime        any             `json:"runtime"`
	StubPackage    string          `json:"stubPackage,omitempty"`
	StubFileSuffix string          `json:"stubFileSuffix"`
	BuildTag       string          `json:"buildTag"`
	Markers        string          `json:"markers"`
	Archive        string          `json:"archive"`
	Kinds          []kind          `json:"kinds"`
	UpdateTests    bool            `json:"updateTests"`
	Backup         map[string]bool `json:"backupForSafety"`
}

var allKinds = []kind{interfaceKind, structKind, funcKind, varKind}

// cheapSettings are the defaults, less what only costs time: backups and a copy of the runtime.
func cheapSettings() settings {
	return settings{
		StubPrefix: "stub", Runtime: sharedRuntime, StubFileSuffix: "_stub.go", BuildTag: "!nostub",
		Markers: "all", Archive: "all", Kinds: allKinds,
		Backup: map[string]bool{"firstBackupBeforeAutostub": false, "latestBackup": false},
	}
}

func (s settings) String() string {
	text, _ := json.Marshal(s) // plain data
	return string(text)
}

func (s settings) stubName(d *decl, name string) string {
	prefix, _ := s.StubPrefix.(string)
	if d.owner != nil || prefix == "" {
		return name
	}
	return name + strings.ToUpper(prefix[:1]) + prefix[1:]
}

func (s settings) stubFolder(p *pkg) string {
	name := s.StubPackage
	if name == "" && s.StubPrefix == false {
		name = "{package}stub"
	}
	return path.Join(p.dir, strings.ReplaceAll(name, "{package}", p.name))
}

func (s settings) mirrors(d *decl) bool {
	if d.owner != nil {
		d = d.owner
	}
	return slices.Contains(s.Kinds, d.kind)
}

func (h *history) changeSetting() {
	s := &h.settings
	switch h.rand.IntN(8) {
	case 0:
		s.StubPrefix = pick(h, []any{"stub", "mock", "fake", false})
	case 1:
		s.Runtime = pick(h, []any{sharedRuntime, false})
		if h.chance(16) {
			s.Runtime = "internal/stub"
		}
	case 2:
		s.StubPackage = pick(h, []string{"", "mocks", "{package}stub"})
	case 3:
		s.StubFileSuffix = pick(h, []string{"_stub.go", "_stub_test.go"})
	case 4:
		s.BuildTag = pick(h, []string{"!nostub", "stub", ""})
	case 5:
		// Only a sync that may touch the source can set misplaced markers right.
		if !slices.ContainsFunc(h.decls, func(d *decl) bool { return d.frozen }) {
			s.Markers = pick(h, []string{"all", "edited", "none"})
		}
	case 6:
		s.Archive = pick(h, []string{"all", "edited"})
	default:
		s.Kinds = pick(h, [][]kind{allKinds, allKinds, allKinds[:1], allKinds[1:]})
	}
	h.logf("settings: %s", s)
}
