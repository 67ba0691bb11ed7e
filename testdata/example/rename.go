package shop

import "context"

// Rename gives a user a new name.
//
//autostub:id d0d6110f
func Rename(ctx context.Context, store Store, id, name string) error {
	user, err := store.Get(ctx, id)
	if err != nil {
		return err
	}
	user.Name = name
	return store.Put(ctx, user)
}
