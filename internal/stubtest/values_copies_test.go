package stubtest

import (
	"bytes"
	"context"
	"net/http"
	"net/netip"
	"os"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

func TestReusedBufferIsCopiedBesideAnything(t *testing.T) {
	type (
		withWaitGroup struct {
			Data []byte
			Done *sync.WaitGroup
		}
		withContext struct {
			context.Context
			Data []byte
		}
		withLocker struct {
			Data []byte
			Lock sync.Locker
		}
		withOwnMutex struct {
			Data []byte
			Lock sync.Mutex
		}
	)
	lock := new(sync.RWMutex)
	buffer := []byte("old")
	log := stub.New(t, &LoggerStub{})
	log.Note(withWaitGroup{buffer, new(sync.WaitGroup)})
	log.Note(withContext{t.Context(), buffer})
	log.Note(withLocker{buffer, lock})
	log.Note(withOwnMutex{Data: buffer})
	copy(buffer, "new")

	log.OnNote().Match(is.Fields{"Data": "old"}).Called(stub.Times(4))
	equal(t, lock.TryLock(), true)
}

type sharedTable struct {
	mu   *sync.Mutex
	rows map[int]int
}

func TestStructBehindALockInUseIsLeftAlone(t *testing.T) {
	table := sharedTable{new(sync.Mutex), map[int]int{}}
	log := stub.New(t, &LoggerStub{})
	table.mu.Lock()
	log.Note(table)
	table.mu.Unlock()

	recorded, _ := log.OnNote().Args(0).(sharedTable)
	table.rows[1] = 1
	equal(t, len(recorded.rows), 1)
}

// A map that is read during a write ends the process.
func TestCopyTakesTheLock(t *testing.T) {
	table := sharedTable{new(sync.Mutex), map[int]int{}}
	log := stub.New(t, &LoggerStub{})
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := range 20_000 {
			table.mu.Lock()
			table.rows[i%64] = i
			table.mu.Unlock()
		}
	})
	for range 2000 {
		log.Note(table)
	}
	writer.Wait()
	log.OnNote().Match(is.Fields{"rows": is.Same(table.rows)}).Called(stub.Times(2000))
}

func TestSameSeesThroughCopies(t *testing.T) {
	tags := []string{"a"}
	users := []User{{Tags: tags}}
	log := stub.New(t, &LoggerStub{})
	log.Note(users)
	users[0].Tags = nil

	log.OnNote().Match(is.Same(users)).Called(stub.Once)
	log.OnNote().Match(is.Each(is.Fields{"Tags": is.Same(tags)})).Called(stub.Once)
	log.OnNote().Match(is.Each(is.Fields{"Tags": is.Same([]string{"a"})})).Called(stub.Never)
}

func TestDeepCopyKeepsData(t *testing.T) {
	type order struct {
		mu    sync.Mutex
		Buyer *User
		Lines map[string]*int
		Body  *bytes.Buffer
		Ring  *node
		Query *LookupRequest
	}
	newOrder := func() *order {
		return &order{
			Buyer: &User{Tags: []string{"a"}},
			Lines: map[string]*int{"a": new(1)},
			Body:  bytes.NewBufferString("a"),
			Ring:  ring(1, 2),
			Query: &LookupRequest{Fields: []string{"a"}},
		}
	}
	sent := newOrder()
	log := stub.New(t, &LoggerStub{}, stub.DeepCopy)
	log.Note(sent)

	sent.mu.Lock()
	defer sent.mu.Unlock()
	sent.Buyer.Tags[0] = "b"
	*sent.Lines["a"] = 2
	sent.Body.Reset()
	sent.Ring.Next.Value = 3
	sent.Query.Fields[0] = "b"

	log.OnNote().With(newOrder()).Called(stub.Once)
	log.OnNote().Match(is.AllOf(is.Same(sent), is.Fields{"Buyer": is.Same(sent.Buyer)})).Called(stub.Once)
}

func TestDeepCopyKeepsIdentities(t *testing.T) {
	type holder struct{ Held any }
	kept := []any{
		ErrBusy, t.Context(), &StoreStub{}, os.Stdout, time.Local, reflect.TypeFor[User](),
		netip.MustParseAddr("192.0.2.1"), new(sync.WaitGroup), &http.Server{}, t,
	}
	for _, held := range kept {
		log := stub.New(t, &LoggerStub{}, stub.DeepCopy)
		sent := &holder{held}
		log.Note(sent)
		recorded, _ := log.OnNote().Args(0).(*holder)
		if recorded == sent || recorded.Held != held {
			t.Errorf("want a new holder of the same %T", held)
		}
	}
}
