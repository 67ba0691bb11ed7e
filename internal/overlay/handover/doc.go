// Package handover makes way at once when the go command runs autostub for a tool that it leaves
// alone, such as the linker. It is imported for its init function.
//
// The go command does that several times, one after the other, even if all is cached, and to
// initialise the rest of autostub would take most of each. Go initialises a package as soon as
// its imports are ready, so this one must import next to nothing.
package handover
