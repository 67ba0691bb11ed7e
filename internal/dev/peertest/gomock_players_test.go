package peertest

import (
	"context"
	"fmt"
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
	"github.com/autostub/autostub/internal/stubtest"
)

// answers has what a rule can do. Each tells which rule it belongs to.
type answers struct {
	number int
	seen   *transcript
}

func (a answers) user() stubtest.User { return stubtest.User{Name: fmt.Sprint("rule ", a.number)} }

func (a answers) err() error { return fmt.Errorf("rule %d", a.number) }

func (a answers) get(_ context.Context, id string) (stubtest.User, error) {
	return stubtest.User{ID: id}, a.err()
}

func (a answers) put(_ context.Context, user stubtest.User) error {
	return fmt.Errorf("%s: %w", user.ID, a.err())
}

func (a answers) noteGet(_ context.Context, id string) {
	a.seen.add("rule %d runs on %s", a.number, id)
}

func (a answers) notePut(ctx context.Context, user stubtest.User) { a.noteGet(ctx, user.ID) }

func (rule ruleStep) argument() any {
	if rule.Put {
		return stubtest.User{ID: rule.ID}
	}
	return rule.ID
}

// mockStore calls the controller as a mock from mockgen does.
type mockStore struct {
	stubtest.Store
	ctrl *gomock.Controller
}

func (m *mockStore) Get(ctx context.Context, id string) (stubtest.User, error) {
	results := m.ctrl.Call(m, "Get", ctx, id)
	user, _ := results[0].(stubtest.User)
	err, _ := results[1].(error)
	return user, err
}

func (m *mockStore) Put(ctx context.Context, user stubtest.User) error {
	err, _ := m.ctrl.Call(m, "Put", ctx, user)[0].(error)
	return err
}

type gomockPlayer struct {
	ctrl   *gomock.Controller
	stores [2]*mockStore
	rules  []*gomock.Call
	seen   *transcript
}

func newGomockPlayer(test *recorder, seen *transcript) player {
	ctrl := gomock.NewController(test)
	return &gomockPlayer{ctrl: ctrl, stores: [2]*mockStore{{ctrl: ctrl}, {ctrl: ctrl}}, seen: seen}
}

func (p *gomockPlayer) store(i int) stubtest.Store { return p.stores[i] }

func (p *gomockPlayer) satisfied() bool { return p.ctrl.Satisfied() }

func (p *gomockPlayer) order(numbers orderStep) {
	var calls []any
	for _, n := range numbers {
		calls = append(calls, p.rules[n])
	}
	gomock.InOrder(calls...)
}

func (p *gomockPlayer) addRule(rule ruleStep, number int) {
	want := rule.argument()
	switch rule.Selection {
	case anyID:
		want = gomock.Any()
	case otherIDs:
		want = gomock.Not(want)
	}
	a := answers{number, p.seen}
	method, results := "Get", []any{a.user(), nil}
	var do, run any = a.get, a.noteGet
	if rule.Put {
		method, results = "Put", []any{a.err()}
		do, run = a.put, a.notePut
	}
	call := p.ctrl.RecordCallWithMethodType(p.stores[rule.Store], method, reflect.TypeOf(do), gomock.Any(), want)
	switch rule.Answer {
	case byReturn:
		call.Return(results...)
	case byFunc:
		call.DoAndReturn(do)
	case effectReturn:
		call.Do(run).Return(results...)
	}
	switch rule.Count {
	case exactly:
		call.Times(rule.N)
	case atLeast:
		call.MinTimes(rule.N)
	case atMost:
		call.MaxTimes(rule.N)
	case between:
		// In this order, since MaxTimes undoes a minimum of 1.
		call.MaxTimes(rule.N + 2).MinTimes(rule.N)
	case anyCount:
		call.AnyTimes()
	}
	p.rules = append(p.rules, call)
}

type stubPlayer struct {
	stores [2]*stubtest.StoreStub
	rules  []any
	seen   *transcript
}

func newStubPlayer(test *recorder, seen *transcript) player {
	p := &stubPlayer{seen: seen}
	for i := range p.stores {
		p.stores[i] = stub.New(test, &stubtest.StoreStub{}, stub.Fatal)
	}
	return p
}

func (p *stubPlayer) store(i int) stubtest.Store { return p.stores[i] }

func (p *stubPlayer) satisfied() bool { return stub.Satisfied(p.stores[0], p.stores[1]) }

// order ties each rule to its neighbour alone, as gomock's InOrder does. One
// Sequence of all would also tie two rules across an optional one between them.
func (p *stubPlayer) order(numbers orderStep) {
	for i := 1; i < len(numbers); i++ {
		stub.Sequence(p.rules[numbers[i-1]], p.rules[numbers[i]])
	}
}

func (p *stubPlayer) addRule(rule ruleStep, number int) {
	want := rule.argument()
	switch rule.Selection {
	case anyID:
		want = is.Any
	case otherIDs:
		want = is.Not(want)
	}
	a := answers{number, p.seen}
	if rule.Put {
		p.addPut(rule, want, a)
	} else {
		p.addGet(rule, want, a)
	}
}

func (p *stubPlayer) addGet(rule ruleStep, want any, a answers) {
	hook := p.stores[rule.Store].OnGet()
	if rule.Selection == thisID {
		hook = hook.With(is.AnyContext, rule.ID)
	} else {
		hook = hook.Match(is.Any, want)
	}
	switch rule.Answer {
	case byReturn:
		hook = hook.Return(a.user(), nil)
	case byFunc:
		hook = hook.Do(a.get)
	case effectReturn:
		hook = hook.Run(a.noteGet).Return(a.user(), nil)
	}
	p.rules = append(p.rules, hook.Queue(rule.check()))
}

// addPut gives the count before the answer, where addGet gives it after.
func (p *stubPlayer) addPut(rule ruleStep, want any, a answers) {
	hook := p.stores[rule.Store].OnPut().Match(is.Any, want).Queue(rule.check())
	switch rule.Answer {
	case byReturn:
		hook.Return(a.err())
	case byFunc:
		hook.Do(a.put)
	case effectReturn:
		hook.Run(a.notePut).Return(a.err())
	}
	p.rules = append(p.rules, hook)
}

func (rule ruleStep) check() stub.Check {
	switch rule.Count {
	case exactly:
		return stub.Times(rule.N)
	case atLeast:
		return stub.AtLeast(rule.N)
	case atMost:
		return stub.AtMost(rule.N)
	case between:
		return stub.Between(rule.N, rule.N+2)
	case anyCount:
		return stub.Maybe
	}
	return stub.Once
}
