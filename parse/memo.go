package parse

import "sync"

// memo holds values that any goroutine may work out, and that always come out the same.
type memo[K comparable, V comparable] struct {
	mu     sync.RWMutex
	values map[K]V
}

func (m *memo[K, V]) get(key K, compute func() V) V {
	m.mu.RLock()
	value, known := m.values[key]
	m.mu.RUnlock()
	if known {
		return value
	}
	value = compute()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil {
		m.values = map[K]V{}
	}
	if earlier, raced := m.values[key]; raced {
		return earlier
	}
	m.values[key] = value
	return value
}
