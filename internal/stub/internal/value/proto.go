//go:build go1.21

package value

import (
	"reflect"
	"strings"
)

// The runtime cannot import the protobuf module, so this file reaches package
// protoreflect by the names of its methods.

// isProto reports whether the struct t is a protobuf message. One that merely
// embeds a message has its methods too, but its other fields are data.
func isProto(t reflect.Type) bool {
	if !hasProtoMethod(t) {
		return false
	}
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		// gogo can generate a field of a message as an embedded one.
		_, generated := field.Tag.Lookup("protobuf")
		if field.Anonymous && !generated && hasProtoMethod(Pointee(field.Type)) {
			return false
		}
	}
	return true
}

func hasProtoMethod(t reflect.Type) bool {
	if t.Kind() != reflect.Interface {
		t = reflect.PointerTo(t)
	}
	_, current := t.MethodByName("ProtoReflect")
	return current || t.Implements(TypeOf[interface{ ProtoMessage() }]())
}

// hasProtoReflection reports whether the message t offers protoreflect.Message.
func hasProtoReflection(t reflect.Type) bool {
	method, ok := reflect.PointerTo(t).MethodByName("ProtoReflect")
	if !ok || method.Type.NumOut() != 1 {
		return false
	}
	return strings.HasSuffix(method.Type.Out(0).PkgPath(), "/protoreflect")
}

const hiddenPrefix = "xxx_hidden_"

// isHiddenProto reports whether the message t is dynamic or of the opaque API.
// There, equal data has several forms, and a lazy field is nil until it is read.
func isHiddenProto(t reflect.Type) bool {
	hidden := isDynamicProto(t)
	for i := 0; i < t.NumField(); i++ {
		hidden = hidden || strings.HasPrefix(t.Field(i).Name, hiddenPrefix)
	}
	return hidden && hasProtoReflection(t)
}

func isDynamicProto(t reflect.Type) bool { return strings.HasSuffix(t.PkgPath(), "/dynamicpb") }

func isProtoData(field reflect.StructField) bool {
	return field.IsExported() || strings.HasPrefix(field.Name, hiddenPrefix)
}

func isBookkeeping(field string) bool {
	switch field {
	case "state", "sizeCache", "unknownFields", "extensionFields", "weakFields":
		return true
	}
	return strings.HasPrefix(field, "XXX_") && field != "XXX_presence"
}

func isProtoCache(field string) bool {
	return field == "state" || field == "sizeCache" || field == "XXX_sizecache"
}

// ProtoFields returns the fields that are set in the struct of a message, by
// their Go names. A list is a []any, and a map a map[any]any.
//
// It is not used on the messages of the open API: ProtoReflect writes to their
// bookkeeping, which would fail a later reflect.DeepEqual in the user's test.
func ProtoFields(message reflect.Value) map[string]any {
	fields := map[string]any{}
	reflected := Addressable(message).Addr().MethodByName("ProtoReflect").Call(nil)[0]
	if isDynamicProto(message.Type()) {
		descriptor := reflected.MethodByName("Descriptor").Call(nil)[0]
		if descriptor.IsNil() {
			return fields
		}
		fields["@type"] = descriptor.MethodByName("FullName").Call(nil)[0].String()
	}
	protoRange(reflected, func(descriptor, content reflect.Value) {
		if descriptor.MethodByName("IsExtension").Call(nil)[0].Bool() {
			return
		}
		name := descriptor.MethodByName("Name").Call(nil)[0].String()
		fields[goName(name)] = fromProtoValue(content)
	})
	return fields
}

// ProtoKeepsEmpty reports whether the bytes field i of the message t tells empty
// from unset, as an optional one does. It tries that on a new message.
func ProtoKeepsEmpty(t reflect.Type, i int) bool {
	if !hasProtoReflection(t) || !t.Field(i).IsExported() {
		return false
	}
	probe := reflect.New(t).Elem()
	probe.Field(i).SetBytes([]byte{})
	return len(ProtoFields(probe)) > 0
}

// protoRange visits the fields of a message, or the entries of a map.
func protoRange(owner reflect.Value, visit func(key, content reflect.Value)) {
	method := owner.MethodByName("Range")
	callback := reflect.MakeFunc(method.Type().In(0), func(in []reflect.Value) []reflect.Value {
		visit(in[0], in[1])
		return []reflect.Value{reflect.ValueOf(true)}
	})
	method.Call([]reflect.Value{callback})
}

// fromProtoValue converts a protoreflect.Value or MapKey.
func fromProtoValue(v reflect.Value) any {
	wrapper, _ := v.Interface().(interface{ Interface() any })
	content := wrapper.Interface()
	held := reflect.ValueOf(content)

	if toMessage := held.MethodByName("Interface"); toMessage.IsValid() {
		return toMessage.Call(nil)[0].Interface()
	}
	collection, ok := content.(interface{ Len() int })
	if !ok {
		return content
	}
	if held.MethodByName("Range").IsValid() {
		entries := map[any]any{}
		protoRange(held, func(key, entry reflect.Value) {
			entries[fromProtoValue(key)] = fromProtoValue(entry)
		})
		return entries
	}
	list := make([]any, collection.Len())
	get := held.MethodByName("Get")
	for i := range list {
		list[i] = fromProtoValue(get.Call([]reflect.Value{reflect.ValueOf(i)})[0])
	}
	return list
}

// goName turns user_id into UserId. It keeps an underscore that no small letter
// follows, so that the names of a message stay distinct.
func goName(name string) string {
	words := strings.Split(name, "_")
	for i, word := range words {
		startsSmall := word != "" && 'a' <= word[0] && word[0] <= 'z'
		if startsSmall {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		} else if i > 0 {
			words[i] = "_" + word
		}
	}
	return strings.Join(words, "")
}
