// Package shop is a small module to try autostub on.
package shop

import "context"

// User is a customer.
type User struct{ ID, Name string }

// Store keeps users.
//
//autostub:id e4c10190
type Store interface {
	//autostub:id de55c1fe
	Get(ctx context.Context, id string) (User, error)
	//autostub:id b4221f00
	Put(ctx context.Context, user User) error
}
