// Package peertest holds the runtime against the libraries that it stands in for
// or works with: gomock, testify, protobuf, Ginkgo, Gomega and rapid. It is a module
// of its own, so that those stay out of autostub's go.mod.
package peertest
