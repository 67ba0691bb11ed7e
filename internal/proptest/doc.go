// Package proptest plays random histories of refactorings, stub edits, changes of settings and
// syncs on a small module, and checks after each sync that:
//
//   - every edit is on the stub of its declaration, or, if nothing ties it to one any more, in an archive;
//   - the stubs are those of the source, and the source differs by markers only;
//   - a test's uses of stubs follow them (sampled);
//   - a second sync writes nothing, and a run with a cache plans what one without does;
//   - the module compiles, but for edits that a change has outdated (sampled).
//
// The seed is fixed. To play more histories, or others:
//
//	go test ./internal/proptest -timeout 0 -rapid.checks 100000 -rapid.seed 7
//
// A failure prints the shortest history found that leads to it, and the files.
package proptest
