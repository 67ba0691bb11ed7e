// Package fakes converts the mocks that record every call and answer by a func in a field, as those
// of moq and counterfeiter do. Their translators only say which member plays which [Role].
//
// Such a field becomes a standing rule, since the newest of those answers, as the latest value of
// the field did. A test's own assertions stay, and read the stub's record instead of the mock's.
package fakes

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
)

// Role is what a member of a mock is for.
type Role int

// The roles, with a member that has each for a method Get.
const (
	FuncField     Role = iota + 1 // GetFunc, GetStub
	SetFunc                       // counterfeiter's GetCalls
	Returns                       // GetReturns
	ReturnsOnCall                 // GetReturnsOnCall
	CallCount                     // GetCallCount
	ArgsForCall                   // GetArgsForCall
	CallList                      // moq's GetCalls
	ResetMethod                   // ResetGetCalls
	ResetAll                      // ResetCalls
	Invocations                   // Invocations
)

// Member is a field or method that a mock has beside those of its interface.
type Member struct {
	Role   Role
	Method string // the method that it is about; empty if it is about all
}

// Fake describes a mock. It is the Data of a [core.Mock].
type Fake struct {
	Members map[string]Member
	// Panics is set if a method whose func is nil panics, and does not return zero values.
	Panics bool
	// CopiesSlices is set if the record has a copy of each argument that is a slice.
	CopiesSlices bool
}

func fakeOf(m *core.Mock) *Fake { return m.Data.(*Fake) }

// Start returns the Start of the translator with a name.
func Start(translator string) func(*core.Package) core.Rewriter {
	return func(p *core.Package) core.Rewriter {
		c := &converter{
			Package:    p,
			translator: translator,
			sites:      map[*core.Mock][]*site{},
			siteAt:     map[ast.Node]*site{},
			asserted:   map[*core.Mock]bool{},
			variables:  map[token.Pos]variableUse{},
			kept:       map[funcKey]string{},
			added:      map[ast.Node]*additions{},
			names:      map[ast.Node]map[string]bool{},
			helpers:    map[helperKey]string{},
			newDecls:   map[*core.File][]string{},
		}
		c.survey()
		return c.rewrite
	}
}

// converter is one attempt to convert the mocks of one generator in a folder.
type converter struct {
	*core.Package
	translator string

	sites  map[*core.Mock][]*site
	siteAt map[ast.Node]*site
	// asserted holds the mocks that a type assertion may get back from an interface.
	asserted  map[*core.Mock]bool
	variables map[token.Pos]variableUse
	// kept names the variables that stand for the func fields that a test reads.
	kept map[funcKey]string

	added    map[ast.Node]*additions      // by statement
	names    map[ast.Node]map[string]bool // those that are taken, by block
	helpers  map[helperKey]string
	newDecls map[*core.File][]string
}

// mockOf returns the mock that a type is or points to, if it is one to convert here.
func (c *converter) mockOf(t types.Type) *core.Mock {
	if m := c.MockOf(t); c.owns(m) {
		return m
	}
	return nil
}

func (c *converter) owns(m *core.Mock) bool {
	return c.Converts(m) && m.Translator.Name == c.translator
}

func (c *converter) rewrite(f *core.File, at inspector.Cursor) {
	if expr, ok := at.Node().(ast.Expr); ok {
		c.rewriteZeroValue(f, at, expr)
		c.checkCopy(f, at)
		c.rewriteConstruction(f, at, expr)
	}
	switch node := at.Node().(type) {
	case *ast.SelectorExpr:
		c.rewriteSelector(node)
		c.rewriteRecordedField(f, at, node)
	case *ast.CallExpr:
		c.rewriteCall(node)
		c.rewriteLength(f, at, node)
		c.rewriteAllocation(f, at, node)
	case *ast.CompositeLit:
		c.completeLiteral(f, at, node)
	case *ast.BinaryExpr:
		c.rewriteNilCheck(node)
	case *ast.AssignStmt:
		c.rewriteAssignment(node)
	case *ast.BlockStmt:
		c.addStatements(f, node.List)
	case *ast.CaseClause:
		c.addStatements(f, node.Body)
	case *ast.CommClause:
		c.addStatements(f, node.Body)
	case *ast.File:
		c.addHelpers(f)
	}
}

// rewriteSelector converts the members that a field of the hook can stand for, called or not.
func (c *converter) rewriteSelector(selector *ast.SelectorExpr) {
	s := c.siteAt[selector]
	if s == nil {
		return
	}
	switch {
	case s.Role == CallCount:
		s.replaceMember("Count")
	case s.Role == ArgsForCall && !core.IsWide(s.signature()):
		s.replaceMember("Args")
	case s.Role == FuncField && c.keptName(s) != "":
		s.file.ReplaceNode(selector, c.keptName(s))
	case s.Role == FuncField && !isAssigned(s.at) && !s.isComparedWithNil():
		s.block("%s is read, and a stub does not hand its answers back: keep the func in a variable", selector.Sel.Name)
	case s.Role == FuncField:
	case s.call() == nil:
		s.block("%s is used as a value: call it in a func literal", selector.Sel.Name)
	case s.Role == Returns:
		s.replaceMember("Return")
	}
}

func (c *converter) rewriteCall(call *ast.CallExpr) {
	s := c.siteAt[call.Fun]
	if s == nil {
		return
	}
	f := s.file
	switch s.Role {
	case SetFunc:
		c.rewriteSetFunc(s, call)
	case ReturnsOnCall:
		c.rewriteReturnsOnCall(s, call)
	case ResetMethod:
		f.ReplaceNode(call, f.Stub("ResetCalls", call.Pos())+"("+s.hook()+")")
	case ResetAll:
		f.ReplaceNode(call, f.Stub("ResetCalls", call.Pos())+"("+s.pointer()+")")
	case Invocations:
		c.rewriteInvocations(s, call)
	case ArgsForCall:
		if core.IsWide(s.signature()) {
			f.ReplaceNode(call, c.argsHelper(s)+"("+s.pointer()+", "+f.Text(call.Args[0])+")")
		}
	case CallList:
		if !c.isReadInPlace(s) {
			f.ReplaceNode(call, c.listHelper(s)+"("+s.pointer()+")")
		}
	}
}

func hasEdge(at inspector.Cursor, kind edge.Kind) bool {
	actual, _ := at.ParentEdge()
	return actual == kind
}

func isAssigned(at inspector.Cursor) bool { return hasEdge(at, edge.AssignStmt_Lhs) }
