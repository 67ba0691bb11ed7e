//go:build go1.21

package value

import "reflect"

// copier works in place: it starts from a shallow copy, and detaches each part
// of that from the original.
type copier struct {
	deep    bool
	origins []origin
	// copies keeps what is shared in the original shared, and ends cycles.
	copies map[Reference]reflect.Value
	// pending has the copied targets of pointers that are yet to be detached.
	// Recursion along a linked list would overflow the stack.
	pending []reflect.Value
	locks   heldLocks
	// skipMaps is set below a lock that cannot be taken, since it is a copy itself.
	skipMaps bool
	depth    int
}

func (c *copier) copyArgument(arg any) any {
	defer c.locks.release()
	made := c.copyOf(reflect.ValueOf(arg))
	for len(c.pending) > 0 {
		last := len(c.pending) - 1
		target := c.pending[last]
		c.pending = c.pending[:last]
		if target.Kind() == reflect.Struct {
			c.detachFields(target)
		} else {
			c.detach(target)
		}
	}
	return made.Interface()
}

func (c *copier) copyOf(v reflect.Value) reflect.Value {
	if IsNil(v) || !needsCopy(v.Type(), c.deep) {
		return v
	}
	if c.depth == maxStackDepth {
		return c.copyOnNewStack(v)
	}
	c.depth++
	defer func() { c.depth-- }()

	switch v.Kind() {
	case reflect.Interface:
		return c.copyOf(v.Elem())
	case reflect.Struct:
		return c.copyStruct(v)
	case reflect.Array:
		made := shallowCopy(v)
		c.detachElements(made)
		return made
	}
	if made, ok := c.copies[ReferenceTo(v)]; ok {
		c.noteOrigin(made, v)
		return made
	}
	switch v.Kind() {
	case reflect.Pointer:
		return c.copyPointer(v)
	case reflect.Map:
		return c.copyMap(v)
	}
	return c.copySlice(v)
}

// maxStackDepth is far below the depth at which a goroutine's stack overflows.
const maxStackDepth = 10_000

// copyOnNewStack goes on with a long chain of values held in interfaces. Those
// cannot be left pending, since an interface takes a value only when it is complete.
func (c *copier) copyOnNewStack(v reflect.Value) reflect.Value {
	inner := *c // so that only this rare case moves a copier to the heap
	inner.depth = 0
	result := make(chan reflect.Value)
	go func() { result <- inner.copyOf(v) }()
	made := <-result
	*c = inner
	c.depth = maxStackDepth
	return made
}

func (c *copier) detach(slot reflect.Value) {
	if needsCopy(slot.Type(), c.deep) {
		slot.Set(c.copyOf(slot))
	}
}

func (c *copier) detachElements(list reflect.Value) {
	for i := 0; i < list.Len(); i++ {
		c.detach(list.Index(i))
	}
}

func (c *copier) detachFields(made reflect.Value) {
	t := made.Type()
	if c.deep && isSystemType(t) {
		return
	}
	for _, field := range TraitsOf(t).Fields {
		c.detach(Field(made, field.Index))
	}
}

// copyStruct returns v itself if v points to a lock that is in use.
func (c *copier) copyStruct(v reflect.Value) reflect.Value {
	defer func(outer bool) { c.skipMaps = outer }(c.skipMaps)
	made := shallowCopy(v)
	for _, i := range TraitsOf(v.Type()).locks {
		lock := Field(made, i)
		if lock.Kind() == reflect.Struct {
			c.skipMaps = true
		} else if !c.locks.take(lock) {
			return v
		}
	}
	c.detachFields(made)
	return made
}

func (c *copier) copySlice(v reflect.Value) reflect.Value {
	element := v.Type().Elem()
	if v.Len() == 0 || element.Size() == 0 {
		return v
	}
	made := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
	reflect.Copy(made, v)
	c.noteOrigin(made, v)
	if needsCopy(element, c.deep) {
		c.remember(made, v)
		c.detachElements(made)
	}
	return made
}

func (c *copier) copyMap(v reflect.Value) reflect.Value {
	if c.skipMaps {
		return v
	}
	made := reflect.MakeMapWithSize(v.Type(), v.Len())
	c.noteOrigin(made, v)
	c.remember(made, v)
	for entry := v.MapRange(); entry.Next(); {
		made.SetMapIndex(entry.Key(), c.copyOf(entry.Value()))
	}
	return made
}

func (c *copier) copyPointer(v reflect.Value) reflect.Value {
	if c.skipMaps || !isData(v.Type()) {
		return v
	}
	target := v.Elem()
	traits := TraitsOf(target.Type())
	for _, i := range traits.locks {
		if !c.locks.take(Field(target, i)) {
			return v
		}
	}
	made := reflect.New(target.Type()).Convert(v.Type())
	if traits.Proto || traits.locks != nil {
		copyUnguardedFields(made.Elem(), target)
	} else {
		made.Elem().Set(target)
	}
	c.noteOrigin(made, v)
	c.remember(made, v)
	c.pending = append(c.pending, made.Elem())
	return made
}

// copyUnguardedFields leaves out the mutexes of a struct, which are locked just
// now, and the caches of a protobuf message, which any reader of it may write to.
func copyUnguardedFields(made, original reflect.Value) {
	t := original.Type()
	traits := TraitsOf(t)
	if traits.HiddenProto {
		ProtoFields(original) // decodes the lazy fields
	}
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		isCache := traits.Proto && isProtoCache(field.Name)
		if !isCache && !isFromSync(field.Type) {
			Field(made, i).Set(Field(original, i))
		}
	}
}

func (c *copier) noteOrigin(made, original reflect.Value) {
	c.origins = append(c.origins, origin{ReferenceTo(made), ReferenceTo(original)})
}

func (c *copier) remember(made, original reflect.Value) {
	if c.copies == nil {
		c.copies = map[Reference]reflect.Value{}
	}
	c.copies[ReferenceTo(original)] = made
}
