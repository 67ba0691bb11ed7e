package carry

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// rewriteBody returns the body with each return statement fitted to the new results.
func (b *bodyCarrier) rewriteBody() string {
	if b.results.unchanged(len(b.old.Results)) {
		return b.rewrite(0, len(b.code.Text))
	}
	var out strings.Builder
	done := 0
	for _, ret := range b.code.Returns {
		if len(ret.Values) == 0 {
			continue
		}
		if len(ret.Values) != len(b.old.Results) {
			b.result.warn("body-outdated", "", "check the body of %s: it returns the values of a call, and its results have changed", b.now.FullName())
			continue
		}
		out.WriteString(b.rewrite(done, ret.Start))
		out.WriteString(b.readsBefore(ret))
		out.WriteString(b.rewriteReturn(ret))
		done = ret.Values[len(ret.Values)-1][1]
	}
	out.WriteString(b.rewrite(done, len(b.code.Text)))
	if len(b.old.Results) == 0 && b.old.Open {
		out.WriteString("\n\treturn")
	}
	return out.String()
}

// rewriteReturn returns an added result by its name, which holds its zero value.
func (b *bodyCarrier) rewriteReturn(ret model.Return) string {
	values := make([]string, len(b.results))
	for i, j := range b.results {
		if j >= 0 {
			values[i] = b.rewrite(ret.Values[j][0], ret.Values[j][1])
		} else {
			values[i] = b.header.Results[i].Name
		}
	}
	if b.losesText(ret) {
		b.result.Lossy = true
	}
	return strings.TrimSpace("return " + strings.Join(values, ", "))
}

// losesText reports whether a rewritten return statement lacks a value of the person's, or a
// comment between its values.
func (b *bodyCarrier) losesText(ret model.Return) bool {
	end := ret.Start
	for j, value := range ret.Values {
		dropped := !slices.Contains(b.results, j) && b.code.Text[value[0]:value[1]] != b.old.Results[j].Name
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
	return j >= 0 && len(ret.Values) == len(b.old.Results) && !slices.Contains(b.results, j)
}
