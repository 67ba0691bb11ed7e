package refactor

func (f *follower) followSignatures() error { return nil }
