package carry

import (
	"cmp"
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// rewriteBody returns the body with each return statement fitted to the new results.
func (b *bodyCarrier) rewriteBody() string {
	var out strings.Builder
	for _, statement := range b.prelude {
		out.WriteString("\n\t" + statement)
	}
	if len(b.prelude) > 0 && !strings.HasPrefix(b.code.Text, "\n") {
		out.WriteString("\n")
	}
	done := 0
	for _, ret := range b.returnsToRewrite() {
		out.WriteString(b.rewrite(done, ret.Start))
		if len(ret.Values) == 0 {
			out.WriteString(b.spellOutReturn())
			done = ret.Start + len("return")
		} else {
			out.WriteString(b.readsBefore(ret))
			out.WriteString(b.rewriteReturn(ret))
			done = ret.Values[len(ret.Values)-1][1]
		}
	}
	out.WriteString(b.rewrite(done, len(b.code.Text)))
	getsResults := len(b.old.Results) == 0 && len(b.header.Results) > 0
	if getsResults && b.old.Open {
		out.WriteString("\n\treturn")
	}
	return out.String()
}

// returnsToRewrite returns the statements that do not fit the new results as they are, and warns
// of those that only a person can fit.
func (b *bodyCarrier) returnsToRewrite() []model.Return {
	results := b.diff.Results
	converts := b.syntax != nil && slices.ContainsFunc(results.Fits, needsConversion)
	if results.InPlace() && !converts {
		return nil
	}
	// Where it is unclear which result is which, dropping a value could put a zero in its place.
	if results.Unclear && slices.ContainsFunc(results.Removed, b.hasValueFor) {
		b.result.Lossy = true // so that the values can come back, if this signature is only half typed
		b.warnOfBody("it is unclear which of its new results are the old ones; your values stay, and the old version goes to the archive")
		return nil
	}
	var returns []model.Return
	for _, ret := range b.code.Returns {
		switch len(ret.Values) {
		case 0:
			if len(b.resultVariables) > 0 {
				returns = append(returns, ret)
			}
		case len(b.old.Results):
			returns = append(returns, ret)
		default:
			b.warnOfBody("it returns the values of a call, and its results have changed")
		}
	}
	return returns
}

// rewriteReturn returns an added result by its name, which holds its zero value.
func (b *bodyCarrier) rewriteReturn(ret model.Return) string {
	before := ""
	values := make([]string, len(b.header.Results))
	for i, j := range b.diff.Results.From {
		if j < 0 {
			values[i] = b.header.Results[i].Name
			continue
		}
		values[i] = b.rewrite(ret.Values[j][0], ret.Values[j][1])
		if b.syntax != nil && needsConversion(b.diff.Results.Fits[i]) {
			syntax := b.syntax.returns[ret.Start]
			statement, text := b.convertResult(i, value{syntax.Results[j], values[i]}, syntax)
			before, values[i] = before+statement, text
		}
	}
	if b.diff.Results.InPlace() {
		return before + b.withValues(ret, values)
	}
	if b.losesText(ret) {
		b.loses = true
	}
	return before + strings.TrimSpace("return "+strings.Join(values, ", "))
}

// withValues returns a statement with new values, and with its own comments and line breaks between them.
func (b *bodyCarrier) withValues(ret model.Return, values []string) string {
	var out strings.Builder
	done := ret.Start
	for i, at := range ret.Values {
		out.WriteString(b.code.Text[done:at[0]] + values[i])
		done = at[1]
	}
	return out.String()
}

// spellOutReturn replaces a bare return, once some result lives in a variable of its old type.
func (b *bodyCarrier) spellOutReturn() string {
	values := make([]string, len(b.header.Results))
	for i, result := range b.header.Results {
		values[i] = cmp.Or(b.resultVariables[i], result.Name)
		if b.resultVariables[i] != "" {
			_, values[i] = b.convertResult(i, value{ast.NewIdent(values[i]), values[i]}, &ast.ReturnStmt{})
		}
	}
	return "return " + strings.Join(values, ", ")
}

// losesText reports whether a rewritten return statement lacks a value of the person's, or a
// comment between its values.
func (b *bodyCarrier) losesText(ret model.Return) bool {
	end := ret.Start
	for j, value := range ret.Values {
		dropped := b.diff.Results.To(j) < 0 && b.valueText(ret, j) != b.old.Results[j].Name
		commented := strings.Contains(b.code.Text[end:value[0]], "/")
		if dropped || commented {
			return true
		}
		end = value[1]
	}
	return false
}

// readsBefore keeps the variables in use that only dropped values read, or the body would not compile.
func (b *bodyCarrier) readsBefore(ret model.Return) string {
	statements := ""
	for _, v := range b.code.Variables {
		if len(v.Reads) == 0 || v.Start >= ret.Start || !b.drops(ret, v.Reads[0]) {
			continue
		}
		if !slices.ContainsFunc(v.Reads, b.survives) {
			statements += "_ = " + v.Name + "\n"
		}
	}
	return statements
}

// survives reports whether no return statement loses the text at an offset.
func (b *bodyCarrier) survives(offset int) bool {
	return !slices.ContainsFunc(b.code.Returns, func(ret model.Return) bool { return b.drops(ret, offset) })
}

// drops reports whether an offset is in a value that a return statement loses.
func (b *bodyCarrier) drops(ret model.Return, offset int) bool {
	j := slices.IndexFunc(ret.Values, func(value [2]int) bool { return value[0] <= offset && offset < value[1] })
	return j >= 0 && len(ret.Values) == len(b.old.Results) && b.diff.Results.To(j) < 0
}
