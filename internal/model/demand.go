package model

// Placement says where a stub is written. Several together form a set.
type Placement uint8

// The places of a stub.
const (
	InTest       Placement = 1 << iota // a test file of the source's package: store_stub_test.go
	InPackage                          // an ordinary file of that package: store_stub.go
	InSubPackage                       // the sub-package: storestub/store_stub.go
)

// Ask is one use of a name that a package's stub files declare, or should. With stubs on demand,
// asks decide which stubs there are, and where.
type Ask struct {
	Name  string    // as the code spells it: StoreStub, OnParseStub, or a helper's name
	Where Placement // the one place that lets the use compile
	// Decls are the declarations whose stub would have this name: one for each set of platforms.
	// They count only if no old stub has the name, for after a rename a use means the old stub.
	Decls []*Decl
	// Internal is set for a bare name in the package's own stub files, archives included. Such an ask
	// only says what the name means: the planner knows whether that code stays, and where it goes.
	Internal bool
}
