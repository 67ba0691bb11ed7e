// Package generated forwards to stubfile, until its callers have moved.
package generated

import "github.com/autostub/autostub/internal/stubfile"

var IsPrologue, IsZeroLine, HasHookHead, FindRuntimeCall = stubfile.IsPrologue, stubfile.IsZeroLine, stubfile.IsHook, stubfile.FindRuntimeCall
