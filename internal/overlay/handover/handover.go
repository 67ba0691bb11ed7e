// Package handover makes way at once when the go command runs autostub for a tool that it leaves
// alone, such as the linker. Its init function does that.
//
// The go command does that several times, one after the other, even if all is cached, and to
// initialise the rest of autostub would take most of each. Go initialises a package as soon as
// its imports are ready, so this one must import next to nothing.
package handover

// OneRunPrefix starts the name of the folder of an overlay that serves one run. Unlike a lasting
// one, it has nothing to add when a tool is asked for its version.
const OneRunPrefix = "autostub-test-"
