package sync

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// body gives the body with each return statement fitted to the new results.
func (b *bodyCarrier) body() string {
	if b.results.unchanged(len(b.old.Results)) {
		return b.text(0, len(b.code.Text))
	}
	var out strings.Builder
	done := 0
	for _, ret := range b.code.Returns {
		if len(ret.Values) != len(b.old.Results) {
			if len(ret.Values) > 0 {
				b.warn(b.anchor, "", "check the body of %s: it returns the values of a call, and its results have changed", b.s.fullName())
			}
			continue
		}
		if len(ret.Values) > 0 {
			out.WriteString(b.text(done, ret.Start) + b.readsBefore(ret) + b.returning(ret))
			done = ret.Values[len(ret.Values)-1][1]
		}
	}
	out.WriteString(b.text(done, len(b.code.Text)))
	if len(b.old.Results) == 0 && b.old.Open {
		out.WriteString("\n\treturn")
	}
	return out.String()
}

// returning rewrites a return statement. An added result is returned by its name, which holds its zero value.
func (b *bodyCarrier) returning(ret model.Return) string {
	values := make([]string, len(b.results))
	for i, j := range b.results {
		if values[i] = b.header.results[i].Name; j >= 0 {
			values[i] = b.text(ret.Values[j][0], ret.Values[j][1])
		}
	}
	end := ret.Start
	for j, value := range ret.Values {
		dropped := !slices.Contains(b.results, j) && b.code.Text[value[0]:value[1]] != b.old.Results[j].Name
		commented := strings.Contains(b.code.Text[end:value[0]], "/")
		b.lossy, end = b.lossy || dropped || commented, value[1]
	}
	return strings.TrimSpace("return " + strings.Join(values, ", "))
}

// readsBefore keeps the variables in use that only dropped values read, or the body would not compile.
func (b *bodyCarrier) readsBefore(ret model.Return) (statements string) {
	for _, v := range b.code.Variables {
		stillRead := slices.ContainsFunc(v.Reads, func(read int) bool {
			return !slices.ContainsFunc(b.code.Returns, func(other model.Return) bool { return b.drops(other, read) })
		})
		if !stillRead && len(v.Reads) > 0 && b.drops(ret, v.Reads[0]) && v.Start < ret.Start {
			statements += "_ = " + v.Name + "\n"
		}
	}
	return statements
}

// drops reports whether an offset is in a value that a return statement loses.
func (b *bodyCarrier) drops(ret model.Return, offset int) bool {
	j := slices.IndexFunc(ret.Values, func(value [2]int) bool { return value[0] <= offset && offset < value[1] })
	return j >= 0 && len(ret.Values) == len(b.old.Results) && !slices.Contains(b.results, j)
}
