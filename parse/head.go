package parse

import (
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// head is a [stubfile.Head] under the names that this package's callers use.
type head struct {
	packageName         string
	condition           platform.Condition
	generated, ignored  bool
	header              *stubfile.Header
	headerLine, runtime int
}

func readHead(text string) head {
	h := stubfile.ReadHead(text)
	read := head{packageName: h.Package, condition: h.Condition, generated: h.Generated, ignored: h.Ignored, header: h.Header, runtime: h.Runtime}
	if h.Header != nil {
		read.headerLine = h.Header.Line
	}
	return read
}

var markerID, isIgnoreMarker = stubfile.MarkerID, stubfile.IsIgnoreMarker
