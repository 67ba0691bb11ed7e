//go:build go1.21

package stub

import "fmt"

// NoTest stands in for the test of [New] where there is none, as in TestMain, an
// example or the value of a package's variable. The stub then records its calls for
// as long as the program runs. A failed check panics, and nothing is checked at the end.
var NoTest Reporter = noTest{}

type noTest struct{}

func (noTest) Errorf(format string, args ...any) { panic("stub: " + fmt.Sprintf(format, args...)) }

func (noTest) Cleanup(func()) {}
