package parallel

import "sync"

// Memo works out the value for each key once, for any number of goroutines. The zero value is ready.
type Memo[K comparable, V any] struct {
	mu     sync.RWMutex
	values map[K]func() V
}

// Get returns the value for a key, and waits if another goroutine is working it out.
func (m *Memo[K, V]) Get(key K, compute func() V) V {
	m.mu.RLock()
	value := m.values[key]
	m.mu.RUnlock()
	if value == nil {
		value = m.add(key, compute)
	}
	return value()
}

func (m *Memo[K, V]) add(key K, compute func() V) func() V {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil {
		m.values = map[K]func() V{}
	}
	if m.values[key] == nil {
		m.values[key] = sync.OnceValue(compute)
	}
	return m.values[key]
}
