//go:build go1.21

package value

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
)

// This file tells data, which may be copied, from what other goroutines may be
// using. Reading a map while another writes to it ends the process.

// isLock reports whether a field of type t may guard the other fields.
func isLock(t reflect.Type) bool {
	switch Pointee(t) {
	case TypeOf[sync.Mutex](), TypeOf[sync.RWMutex](), TypeOf[sync.Locker](), TypeOf[sync.Cond]():
		return true
	}
	return false
}

func isFromSync(t reflect.Type) bool { return t.PkgPath() == "sync" || t.PkgPath() == "sync/atomic" }

// IsSynchronized reports whether t is a struct that others may be writing to.
func IsSynchronized(t reflect.Type) bool { return isFromSync(t) || TraitsOf(t).synchronized }

// heldLocks has the locks that a copy has taken, until it is complete.
type heldLocks map[sync.Locker]bool

// take locks the field of a struct, if that can be done without waiting. The
// code under test may hold the lock during the very call that is being recorded.
func (held *heldLocks) take(field reflect.Value) bool {
	if field.Kind() == reflect.Struct && field.CanAddr() {
		field = field.Addr()
	}
	if IsNil(Concrete(field)) {
		return true
	}
	switch lock := field.Interface().(type) {
	case *sync.Mutex:
		return held.try(lock, lock.TryLock)
	case *sync.RWMutex:
		return held.try(lock.RLocker(), lock.TryRLock)
	case *sync.Cond:
		return held.take(reflect.ValueOf(lock.L))
	}
	return false
}

func (held *heldLocks) try(lock sync.Locker, tryLock func() bool) bool {
	if (*held)[lock] {
		return true
	}
	if !tryLock() {
		return false
	}
	if *held == nil {
		*held = heldLocks{}
	}
	(*held)[lock] = true
	return true
}

func (held *heldLocks) release() {
	for lock := range *held {
		lock.Unlock()
	}
	*held = nil
}

// isData reports whether a deep copy may follow a pointer of type t. The others
// point to something whose identity is what counts, such as a sentinel error,
// or that is at work, such as a connection.
func isData(t reflect.Type) bool {
	pointer := TraitsOf(t)
	if pointer.Stub || pointer.Context || pointer.Error {
		return false
	}
	target := t.Elem()
	switch {
	case target.Size() == 0 || IsDouble(target):
		return false
	case target.Kind() != reflect.Struct || target == TypeOf[time.Time]():
		return true
	case isSystemType(target):
		return false
	case !TraitsOf(target).synchronized:
		return true
	}
	return hasExportedField(target) && hasOnlyMutexes(target)
}

func hasOnlyMutexes(t reflect.Type) bool {
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i).Type
		isMutex := field == TypeOf[sync.Mutex]() || field == TypeOf[sync.RWMutex]()
		if isFromSync(field) && !isMutex {
			return false
		}
	}
	return true
}

// systemPackages are the roots of the standard packages whose closed types hold
// resources, or pointers that must stay unique.
var systemPackages = []string{
	"bufio", "context", "crypto", "database", "internal", "io", "log", "net", "os", "reflect",
	"regexp", "runtime", "sync", "syscall", "testing", "unique", "weak",
}

// isSystemType reports whether a deep copy must stay out of the struct t.
func isSystemType(t reflect.Type) bool {
	root, _, _ := strings.Cut(t.PkgPath(), "/")
	if root == "time" {
		return true
	}
	return slices.Contains(systemPackages, root) && !hasExportedField(t)
}
