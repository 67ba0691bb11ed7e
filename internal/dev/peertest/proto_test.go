package peertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/autostub/autostub/internal/dev/peertest/testproto/opaque"
	"github.com/autostub/autostub/internal/dev/peertest/testproto/open"
	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
	"github.com/autostub/autostub/internal/stubtest"
)

// fillMessage sets some fields of m, often to the zero or empty value.
func fillMessage(c *choices, m protoreflect.Message, depth int) {
	fields := m.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		isLeaf := field.Message() == nil || field.IsMap()
		if c.below(2) == 0 || !isLeaf && depth == 0 {
			continue
		}
		switch {
		case field.IsMap():
			entries := m.Mutable(field).Map()
			for range c.below(3) {
				entries.Set(scalarFor(c, field.MapKey()).MapKey(), scalarFor(c, field.MapValue()))
			}
		case field.IsList():
			list := m.Mutable(field).List()
			for range c.below(3) {
				fillMessage(c, list.AppendMutable().Message(), depth-1)
			}
		case isLeaf:
			m.Set(field, scalarFor(c, field))
		default:
			fillMessage(c, m.Mutable(field).Message(), depth-1)
		}
	}
}

func scalarFor(c *choices, field protoreflect.FieldDescriptor) protoreflect.Value {
	switch field.Kind() {
	case protoreflect.StringKind:
		return protoreflect.ValueOf(pick(c, "", "a"))
	case protoreflect.BytesKind:
		return protoreflect.ValueOf(pick(c, nil, []byte{}, []byte("a")))
	case protoreflect.DoubleKind:
		return protoreflect.ValueOf(pick(c, 0, 1, math.NaN()))
	}
	return protoreflect.ValueOf(pick[int64](c, 0, 1<<60, 1<<60+1))
}

// overTheWire returns m as a server would get it, with its lazy fields still encoded.
func overTheWire[M proto.Message](t *testing.T, m M) M {
	t.Helper()
	data, err := proto.Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	received, _ := m.ProtoReflect().New().Interface().(M)
	if err := proto.Unmarshal(data, received); err != nil {
		t.Fatal(err)
	}
	return received
}

func TestEqualityAgreesWithProtoEqual(t *testing.T) {
	types := map[string]protoreflect.MessageType{
		"open":    new(open.Item).ProtoReflect().Type(),
		"opaque":  new(opaque.Item).ProtoReflect().Type(),
		"dynamic": dynamicpb.NewMessageType(new(open.Item).ProtoReflect().Descriptor()),
	}
	for name, messageType := range types {
		t.Run(name, func(t *testing.T) {
			var tally verdicts
			for seed := range uint64(3000) {
				wire := rand.New(rand.NewPCG(seed, 1))
				got, want := nearlyAlike(seed, func(c *choices) proto.Message {
					m := messageType.New()
					fillMessage(c, m, 2)
					if wire.IntN(2) == 0 {
						return overTheWire(t, m.Interface())
					}
					return m.Interface()
				})
				// In this order, since proto.Equal decodes the lazy fields.
				err := is.Check(got, want)
				equal := proto.Equal(got, want)
				if (err == nil) != equal {
					t.Fatalf("seed %d: proto.Equal says %v, and is.Check %v\n got: %v\nwant: %v", seed, equal, err, got, want)
				}
				tally.add(equal)
			}
			tally.wantBoth(t)
		})
	}
}

func lazyItem(t *testing.T, id string) *opaque.Item {
	detail := opaque.Item_builder{UserId: id}.Build()
	return overTheWire(t, opaque.Item_builder{Detail: detail}.Build())
}

func TestOpaqueMessagesReadLikeOthers(t *testing.T) {
	is.That(t, fmt.Sprint(is.Check(lazyItem(t, "a"), lazyItem(t, "b"))), `Detail.UserId: got "a", want "b"`)
	is.That(t, fmt.Sprint(is.Check(&opaque.Item{}, lazyItem(t, "b"))), `Detail: not set, want &Item{UserId: "b"}`)
	is.That(t, lazyItem(t, "a"), is.Fields{"Detail.UserId": "a", "Count": 0, "Parts": is.Empty})
	is.That(t, &open.Item{Contact: &open.Item_Mail{Mail: "a"}}, is.Fields{"Mail": "a"})
	is.That(t, is.Check(&opaque.Item{}, is.Not(is.Fields{"Nmae": ""})), is.Contains("has no field Nmae"))
}

func TestGoldenSeesLazyFields(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("AUTOSTUB_UPDATE", "1")
	is.That(t, lazyItem(t, "a"), is.Golden("item"))
	t.Setenv("AUTOSTUB_UPDATE", "")
	is.That(t, proto.Clone(lazyItem(t, "a")), is.Golden("item"))
	is.That(t, lazyItem(t, "b"), is.Not(is.Golden("item")))
}

func TestComparingLeavesOpenMessagesAsTheyWere(t *testing.T) {
	got := &open.Item{UserId: "a", Body: []byte{}}
	is.That(t, got, &open.Item{UserId: "a"})
	is.That(t, reflect.DeepEqual(got, &open.Item{UserId: "a", Body: []byte{}}), true)
}

func TestDeepCopyOfMessages(t *testing.T) {
	log := stub.New(t, &stubtest.LoggerStub{}, stub.DeepCopy)
	hidden := lazyItem(t, "a")
	plain := overTheWire(t, &open.Item{Parts: []*open.Item{{UserId: "a"}}})
	log.Note(hidden)
	log.Note(plain)
	hidden.GetDetail().SetUserId("b")
	plain.Parts[0].UserId = "b"

	first, _ := log.OnNote().Args(0).(proto.Message)
	second, _ := log.OnNote().Args(1).(proto.Message)
	is.That(t, proto.Equal(overTheWire(t, first), lazyItem(t, "a")), true)
	is.That(t, proto.Equal(overTheWire(t, second), &open.Item{Parts: []*open.Item{{UserId: "a"}}}), true)
}
