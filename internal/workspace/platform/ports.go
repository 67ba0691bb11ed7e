package platform

import (
	gobuild "go/build"
	"go/build/constraint"
	"maps"
	"slices"
	"strings"
)

// portSet has one bit for each pair of system and processor.
type portSet uint64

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

	// maxFreeTags bounds the search: each tag that is not a port's doubles it.
	maxFreeTags = 12
)

var systems, processors, unix, supported = listPorts()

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
	systems["linux"] |= systems["android"]
	systems["darwin"] |= systems["ios"]
	systems["solaris"] |= systems["illumos"]
	return systems, processors, unix, supported
}

// build says which of the tags that are not a port's are set.
type build map[string]bool

// release holds the tags that this Go release always has.
var release = func() build {
	b := build{"gc": true, "gccgo": false}
	for _, tag := range gobuild.Default.ReleaseTags {
		b[tag] = true
	}
	return b
}()

func portsOfTag(tag string) portSet {
	if tag == "unix" {
		return unix
	}
	return systems[tag] | processors[tag]
}

// ports gives the ports on which this build meets c.
func (b build) ports(c Condition) portSet {
	switch c := c.(type) {
	case *constraint.AndExpr:
		return b.ports(c.X) & b.ports(c.Y)
	case *constraint.OrExpr:
		return b.ports(c.X) | b.ports(c.Y)
	case *constraint.NotExpr:
		return ^b.ports(c.X)
	case *constraint.TagExpr:
		if !b[c.Tag] {
			return portsOfTag(c.Tag)
		}
	}
	return ^portSet(0)
}

func (b build) all(conditions []Condition) portSet {
	set := ^portSet(0)
	for _, c := range conditions {
		set &= b.ports(c)
	}
	return set
}

// anyBuild tries every setting of the tags that the conditions name and fixed does not.
// With too many tags it says yes, which is the cautious answer for its callers.
func anyBuild(conditions []Condition, fixed build, holds func(build) bool) bool {
	var free []string
	for _, c := range conditions {
		if c == nil {
			continue
		}
		c.Eval(func(tag string) bool {
			if _, isFixed := fixed[tag]; !isFixed && portsOfTag(tag) == 0 && !slices.Contains(free, tag) {
				free = append(free, tag)
			}
			return false
		})
	}
	if len(free) > maxFreeTags {
		return true
	}
	b := build{}
	maps.Copy(b, fixed)
	for bits := range 1 << len(free) {
		for i, tag := range free {
			b[tag] = bits>>i&1 == 1
		}
		if holds(b) {
			return true
		}
	}
	return false
}
