//go:build go1.21

// Package stub programs and checks the stubs that autostub writes.
//
//	store := stub.New(t, &StoreStub{})
//	store.OnGet().With(is.AnyContext, "7").Return(ada, nil)
//	// run the code under test
//	store.OnPut().Called(stub.Once)
//
// A call goes to the oldest queued rule that matches and is not spent, else to
// the newest matching standing rule that has an answer, else to the spied value,
// else to the body of the stub. [Hook] lists what a rule can do.
package stub

// Reporter is what [New] needs of a test. It also uses the methods Helper, Name,
// Logf, Failed, Skipped and FailNow, where a runner has them.
type Reporter interface {
	Errorf(format string, args ...any)
	Cleanup(func())
}

// T is the part of *testing.T, *testing.B and *testing.F that is needed to
// change what the whole process shares, such as a func or a variable.
type T interface {
	Helper()
	Name() string
	Cleanup(func())
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Setenv(key, value string)
}

// New ties a stub to a test and returns it. The stub is a pointer to a struct
// that is or embeds one, or the stub of a func. From now on it records its
// calls, and when the test ends its expectations are checked.
//
// On a stub that belongs to an enclosing test, New opens a scope: the rules and
// options from outside still apply, checks see only the calls made since, and
// new rules end with t. On one that belongs to t already, it adds the options.
func New[S any](t Reporter, stub S, options ...Option) S {
	test := newTester(t)
	test.Helper()
	opened, problems := tie(test, stub, options)
	if len(opened) > 0 {
		// Called from here, so that what the cleanup reports points to the test's line.
		test.Cleanup(finalCheck(test, opened))
	}
	for _, problem := range problems {
		test.Errorf("%s", problem)
	}
	return stub
}

// tie returns the scopes that it opened, and what to report.
func tie(test tester, stub any, options []Option) (opened []*scope, problems []string) {
	target, err := find(stub)
	if err != nil {
		return nil, []string{"stub.New: " + err.Error()}
	}
	if target.isFunc {
		if problem := claimProcess(test.Reporter, target.name); problem != "" {
			return nil, []string{problem}
		}
	}
	return open(test, target, options)
}

// Set gives a variable a value until the test ends. It refuses parallel tests.
// Go does not infer an interface from what implements it, so name that:
//
//	stub.Set[Store](t, &DefaultStore, store)
func Set[V any](t T, variable *V, to V) {
	t.Helper()
	if variable == nil {
		t.Errorf("stub.Set needs a pointer to a variable, got nil")
		return
	}
	if problem := claimProcess(t, "stub.Set"); problem != "" {
		t.Errorf("%s", problem)
		return
	}
	before := *variable
	t.Cleanup(func() { *variable = before })
	*variable = to
}

type envSetter interface{ Setenv(key, value string) }

// claimProcess keeps a test from becoming parallel, or returns why it cannot.
// Setenv is the only way that package testing offers: it panics in a parallel test.
func claimProcess(t Reporter, what string) (problem string) {
	const shared = " is shared by the whole process, so "
	setter, ok := t.(envSetter)
	if !ok {
		return what + shared + "it needs a test with Setenv, which rules out parallel ones: pass the enclosing *testing.T"
	}
	defer func() {
		if recover() != nil {
			problem = what + shared + "a parallel test cannot use it: remove t.Parallel"
		}
	}()
	setter.Setenv("AUTOSTUB_SERIAL", "1")
	return ""
}
