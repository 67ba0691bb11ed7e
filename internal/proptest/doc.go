// Package proptest plays random histories on small modules, and checks autostub's guarantees after
// each sync.
//
// TestHistories is one person's work: refactorings, stub edits, damage and changes of settings.
//
//   - Every edit is on the stub of its declaration, or, if nothing ties it to one any more, in an archive.
//   - The stubs are those of the source, and the source differs by markers only.
//   - A test's uses of stubs follow them (sampled).
//   - A second sync writes nothing, and a run with a cache plans what one without does.
//   - The module compiles, but for edits that a change has outdated (sampled).
//
// TestTeamHistories forks a git repository. Both branches refactor, edit stubs, write tests and
// add declarations that look alike, with all stubs or on demand. Git merges them; stubs are edited
// during the conflict, and editors save stale files. Beside the above, no edit may be in another
// declaration's stub, and no correct test may change.
//
// TestSignatureHistories changes signatures under tests of every form, and runs those tests. Each
// compiles and passes, or is named, and one that failed for a wrong call still fails for it.
//
// The seeds are fixed. To play more histories, or others:
//
//	go test ./internal/proptest -timeout 0 -rapid.checks 20000 -rapid.seed 7 -signatures.seed 7 -signatures.subjects 200
//
// A failure prints the shortest history found that leads to it, and the files.
package proptest
