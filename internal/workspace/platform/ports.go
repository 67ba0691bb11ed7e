package platform

import (
	"go/build"
	"go/build/constraint"
	"slices"
	"strings"
)

// portSet has one bit for each pair of system and processor.
type portSet uint64

const allPorts = ^portSet(0)

const (
	// What "go tool dist list" prints.
	supportedPorts = `aix/ppc64 android/386,amd64,arm,arm64 darwin/amd64,arm64 dragonfly/amd64
		freebsd/386,amd64,arm,arm64,riscv64 illumos/amd64 ios/amd64,arm64 js/wasm
		linux/386,amd64,arm,arm64,loong64,mips,mips64,mips64le,mipsle,ppc64,ppc64le,riscv64,s390x
		netbsd/386,amd64,arm,arm64 openbsd/386,amd64,arm,arm64,ppc64,riscv64 plan9/386,amd64,arm
		solaris/amd64 wasip1/wasm windows/386,amd64,arm64`
	// Names that the go command reserves, and ports of other compilers.
	otherPorts = `hurd/386 nacl/amd64p32 zos/s390x windows/arm openbsd/mips64
		linux/armbe,arm64be,mips64p32,mips64p32le,ppc,riscv,s390,sparc,sparc64`
	unixSystems = "aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris"
)

var systems, processors, unix, supported = listPorts()

// listPorts returns the ports that each system's tag, each processor's tag and "unix" select.
func listPorts() (systems, processors map[string]portSet, unix, supported portSet) {
	systems, processors = map[string]portSet{}, map[string]portSet{}
	next := portSet(1)
	add := func(list string) {
		for entry := range strings.FieldsSeq(list) {
			system, names, _ := strings.Cut(entry, "/")
			for processor := range strings.SplitSeq(names, ",") {
				systems[system] |= next
				processors[processor] |= next
				next <<= 1
			}
		}
	}
	add(supportedPorts)
	supported = next - 1
	add(otherPorts)
	for system := range strings.FieldsSeq(unixSystems) {
		unix |= systems[system]
	}
	// These systems also build the files of the one that they derive from.
	systems["linux"] |= systems["android"]
	systems["darwin"] |= systems["ios"]
	systems["solaris"] |= systems["illumos"]
	return systems, processors, unix, supported
}

// preferredPorts are the commonest ones, in the order in which Solve tries them.
var preferredPorts = []portSet{
	systems["linux"] &^ systems["android"] & processors["amd64"],
	systems["darwin"] &^ systems["ios"] & processors["amd64"],
	systems["windows"] & processors["amd64"],
	systems["linux"] &^ systems["android"] & processors["arm64"],
	systems["darwin"] &^ systems["ios"] & processors["arm64"],
}

// isSetByDefault reports whether a build has a tag that is not a port's, without being told to.
func isSetByDefault(tag string) bool {
	return tag == "gc" || tag == "cgo" || slices.Contains(build.Default.ReleaseTags, tag)
}

func portsOfTag(tag string) portSet {
	if tag == "unix" {
		return unix
	}
	return systems[tag] | processors[tag]
}

// portsOf returns the ports that meet a condition. isSet decides the tags that are not a port's.
func portsOf(c Condition, isSet func(tag string) bool) portSet {
	switch c := c.(type) {
	case *constraint.AndExpr:
		return portsOf(c.X, isSet) & portsOf(c.Y, isSet)
	case *constraint.OrExpr:
		return portsOf(c.X, isSet) | portsOf(c.Y, isSet)
	case *constraint.NotExpr:
		return allPorts &^ portsOf(c.X, isSet)
	case *constraint.TagExpr:
		if ports := portsOfTag(c.Tag); ports != 0 || !isSet(c.Tag) {
			return ports
		}
	}
	return allPorts
}

func portsOfAll(conditions []Condition, isSet func(tag string) bool) portSet {
	ports := allPorts
	for _, c := range conditions {
		ports &= portsOf(c, isSet)
	}
	return ports
}
