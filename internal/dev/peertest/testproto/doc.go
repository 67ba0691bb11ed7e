// Package testproto has one protobuf schema, generated for the open and the opaque API.
package testproto

//go:generate go run ./gen
