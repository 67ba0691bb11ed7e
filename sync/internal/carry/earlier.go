package carry

import (
	"crypto/sha256"
	"encoding/hex"
	"go/scanner"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// A signature passes through half-typed states, and under watch each is synced:
//
//	Get() (User, error)    return ada, ErrStale
//	Get() (User)           return ada             the first version goes to the archive
//	Get() (User, error)    return ada, r1         would have cost the person's value
//
// So the archive entry records a checksum of the body that it became. While the body still has that
// checksum, nobody has typed in it, and the next change may start from the entry instead.

// fingerprint returns a checksum of a body that does not depend on its layout.
func fingerprint(body string) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(body)), []byte(body), nil, scanner.ScanComments)
	sum := sha256.New()
	for {
		_, kind, text := s.Scan()
		switch kind {
		case token.EOF:
			return hex.EncodeToString(sum.Sum(nil)[:6])
		case token.SEMICOLON, token.COMMA: // gofmt adds and drops these
		default:
			sum.Write([]byte(kind.String() + " " + text + "\n"))
		}
	}
}

// earlierVersions returns the archive entries that a stub's present body was made from.
func earlierVersions(old *model.Stub) []*model.Entry {
	var entries []*model.Entry
	for _, entry := range old.File.Archive {
		if entry.Earlier == nil || entry.ID != old.ID {
			continue
		}
		// Only a body can be restored, so the entry must hold nothing else that the stub lacks.
		sameComments := entry.Earlier.Doc == old.Doc && entry.Earlier.Trailing == old.Trailing
		if sameComments && !entry.Earlier.Altered && entry.Became == fingerprint(old.Body.Text) {
			entries = append(entries, entry)
		}
	}
	return entries
}

// bestVersion returns the entry that has the most values for the new signature, or nil if the
// present body has as many.
func bestVersion(change Change, entries []*model.Entry, present signature.Change) *model.Entry {
	var best *model.Entry
	most := valuesKept(present)
	for _, entry := range entries {
		diff := change.diff(entry.Earlier)
		fits := diff.Params.IsExact() && diff.Results.IsExact()
		if kept := valuesKept(diff); fits && kept > most {
			best, most = entry, kept
		}
	}
	return best
}

// valuesKept counts the new positions that have an old one of a fitting type.
func valuesKept(diff signature.Change) int {
	n := 0
	for _, fit := range slices.Concat(diff.Params.Fits, diff.Results.Fits) {
		if fit != signature.Added && fit != signature.Retyped {
			n++
		}
	}
	return n
}
