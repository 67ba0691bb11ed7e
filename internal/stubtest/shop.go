package stubtest

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"
)

// User is a customer.
type User struct {
	ID   string
	Name string
	Tags []string
}

// The errors of a Store.
var (
	//autostub:ignore
	ErrBusy = errors.New("busy")
	//autostub:ignore
	ErrNotFound = errors.New("not found")
)

// Timeout is a variable for tests to set.
//
//autostub:id 9e6ef7eb
var Timeout = time.Minute

// Store keeps users.
//
//autostub:id 83607796
type Store interface {
	//autostub:id 85b20db8
	Get(ctx context.Context, id string) (User, error)
	//autostub:id db969499
	Put(ctx context.Context, user User) error
	//autostub:id fd9e7b9d
	Len() int
}

// Mailer sends mail.
//
//autostub:id 9c1f5704
type Mailer interface {
	//autostub:id bbf4bb26
	Send(to, subject string) error
}

// Decoder fills an out-parameter.
//
//autostub:id 1ad9f062
type Decoder interface {
	//autostub:id 0a18a6ae
	Decode(into any) error
}

// Directory takes a protobuf message.
//
//autostub:id 8d2248eb
type Directory interface {
	//autostub:id afe12351
	Lookup(ctx context.Context, req *LookupRequest) error
}

// LookupRequest has the shape of a generated protobuf message.
//
//autostub:ignore
type LookupRequest struct {
	state     *int
	sizeCache int32
	Name      string
	Fields    []string
}

// ProtoMessage marks the type as a protobuf message.
func (*LookupRequest) ProtoMessage() {}

// Size caches the size of the message in it, as encoding a real one does.
func (r *LookupRequest) Size() int {
	r.state, r.sizeCache = new(int), int32(min(len(r.Name), 1<<10))
	return int(r.sizeCache)
}

// Parse is a func to stub.
//
//autostub:id a3f61ad8
func Parse(text string) (int, error) { return strconv.Atoi(text) }

// Rename is code under test. It tries again once if the store is busy.
//
//autostub:ignore
func Rename(ctx context.Context, store Store, mail Mailer, id, name string) error {
	user, err := store.Get(ctx, id)
	if errors.Is(err, ErrBusy) {
		user, err = store.Get(ctx, id)
	}
	if err != nil {
		return fmt.Errorf("rename %s: %w", id, err)
	}
	user.Name = name
	if err := store.Put(ctx, user); err != nil {
		return err
	}
	return mail.Send(id, "Hello, "+name)
}
