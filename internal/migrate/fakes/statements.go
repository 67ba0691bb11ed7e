package fakes

// This file adds statements beside existing ones, and names their variables.

import (
	"go/ast"
	"go/token"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
)

// additions are the lines that go around a statement once its block is done.
type additions struct {
	before, after []string
	// reads go before it too. Later statements may still give names to their variables.
	reads []*argsRead
}

func (c *converter) additionsTo(statement ast.Node) *additions {
	if c.added[statement] == nil {
		c.added[statement] = &additions{}
	}
	return c.added[statement]
}

func (c *converter) addStatements(f *core.File, list []ast.Stmt) {
	for _, statement := range list {
		added := c.added[statement]
		if added == nil {
			continue
		}
		newline := "\n" + f.IndentAt(statement.Pos())
		var text strings.Builder
		for _, read := range added.reads {
			text.WriteString(strings.Join(read.names, ", ") + " := " + read.call + newline)
		}
		for _, line := range added.before {
			text.WriteString(line + newline)
		}
		end := f.EndOfStatement(statement)
		text.WriteString(f.Text(statement) + f.Original(statement.End(), end))
		for _, line := range added.after {
			text.WriteString(newline + line)
		}
		// A last line that is a comment must not swallow the code after the statement.
		rest, _, _ := strings.Cut(f.Original(end, f.Syntax().FileEnd), "\n")
		if len(added.after) > 0 && strings.TrimSpace(rest) != "" {
			text.WriteString(newline)
		}
		f.Replace(statement.Pos(), end, text.String())
	}
}

// statementOf returns the innermost statement around a node. Outside funcs its Node is nil.
func statementOf(at inspector.Cursor) inspector.Cursor {
	for ; at.Node() != nil; at = at.Parent() {
		if _, ok := at.Node().(ast.Stmt); ok {
			break
		}
	}
	return at
}

// isAlwaysEvaluated reports whether an expression is evaluated exactly once when its statement runs,
// and sees the names that a new statement before that would.
func isAlwaysEvaluated(at inspector.Cursor) bool {
	statement := statementOf(at)
	if statement.Node() == nil || !core.IsInList(statement) {
		return false
	}
	for ; at != statement; at = at.Parent() {
		binary, ok := at.Parent().Node().(*ast.BinaryExpr)
		isShortCircuit := ok && (binary.Op == token.LAND || binary.Op == token.LOR)
		if isShortCircuit && hasEdge(at, edge.BinaryExpr_Y) {
			return false
		}
	}
	switch statement := statement.Node().(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
		return true
	case *ast.DeclStmt:
		return len(statement.Decl.(*ast.GenDecl).Specs) == 1
	case *ast.IfStmt:
		return statement.Init == nil
	}
	return false
}

// takenIn returns the names that a new variable of a block must not have, beside those that are in scope.
func (c *converter) takenIn(block inspector.Cursor) map[string]bool {
	if c.names[block.Node()] == nil {
		c.names[block.Node()] = map[string]bool{"stub": true, "stubs": true}
	}
	return c.names[block.Node()]
}

// freeName returns the first of some names, or else the last with a number, that a new variable of
// a block can have. It hides nothing at a position there, and no later statement declares it.
func (c *converter) freeName(f *core.File, block inspector.Cursor, at token.Pos, names ...string) string {
	taken := c.takenIn(block)
	// The scope of a func's body belongs to its type.
	scope := f.Pkg.Scopes[block.Node()]
	switch fn := block.Parent().Node().(type) {
	case *ast.FuncDecl:
		scope = f.Pkg.Scopes[fn.Type]
	case *ast.FuncLit:
		scope = f.Pkg.Scopes[fn.Type]
	}
	isFree := func(name string) bool {
		isDeclared := scope != nil && scope.Lookup(name) != nil || f.Pkg.Lookup(f.File.File, name, at) != nil
		return !isDeclared && !taken[name] && !token.IsKeyword(name)
	}
	for i := 0; ; i++ {
		name := names[min(i, len(names)-1)]
		if i >= len(names) {
			name += strconv.Itoa(i - len(names) + 2)
		}
		if isFree(name) {
			taken[name] = true
			return name
		}
	}
}

// commentsIn returns the text of each comment that starts in a range.
func commentsIn(f *core.File, start, end token.Pos) []string {
	var texts []string
	for _, comment := range f.CommentsIn(start, end) {
		texts = append(texts, comment.Text)
	}
	return texts
}
