// Package stubtest tests the runtime from outside, as its users see it. Its
// declarations exist to be stubbed: run autostub here after changing them.
//
// The tests cannot live beside the runtime, whose whole folder is copied into
// other modules.
package stubtest
