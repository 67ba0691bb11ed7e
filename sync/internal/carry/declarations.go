package carry

import (
	"go/parser"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Value carries the edited value of a var or const. It also returns the type that the person gave
// to it, which is empty if there is none or if the source shows one: that then takes its place.
func Value(to *Destination, from Origin, change Change) (ownType string, result Result) {
	old := change.Old
	c := &carrier{to: to, from: from, code: old.Body}
	var diff signature.Change
	if old.ValueType != nil && change.New.Type != nil {
		diff = change.diff(old)
		c.typeRenames = diff.Renames
	}
	result = c.rewriteAll()
	switch {
	case old.ValueType == nil:
	case change.New.Type == nil:
		c.code = old.ValueType
		ownType = c.rewrite(0, len(old.ValueType.Text))
		result = c.result
	case !c.convertValue(diff):
		result.Lossy = true
		result.warn("value-outdated", "", "check the value of %s: it has a new type; the old version goes to the archive", change.New.Name)
	default:
		result = c.result
	}
	return ownType, result
}

// convertValue fits the carried value of a var to its new type, and reports whether that is possible
// within one expression.
func (c *carrier) convertValue(diff signature.Change) bool {
	expr, err := parser.ParseExpr(c.result.Text)
	if err != nil {
		return diff.Results.IsIdentity()
	}
	switch diff.Results.Fits[0] {
	case signature.Same:
		return true
	case signature.Number:
		text := c.convertNumber(value{expr, c.result.Text}, diff.Old.Results[0].Type.Text, diff.New.Results[0].Type.Text)
		c.result.Text = text
		return true
	case signature.ToPointer:
		if isCompositeLiteral(expr) {
			c.result.Text = "&" + c.result.Text
			return true
		}
	case signature.FromPointer:
		if addressed(expr) != nil {
			c.result.Text = strings.TrimPrefix(c.result.Text, "&")
			return true
		}
	}
	return false
}

// Field carries a field that the person added to a stub type.
func Field(to *Destination, from Origin, owner Change, field *model.Code) Result {
	c := &carrier{to: to, from: from, code: field}
	if len(owner.Old.TypeParams) == len(owner.New.TypeParams) {
		c.bound = map[string]string{}
		for i, param := range owner.New.TypeParams {
			c.bindName(owner.Old.TypeParams[i], param.Name)
		}
	}
	return c.rewriteAll()
}

// Method carries a method that the person added to a stub type.
func Method(to *Destination, from Origin, method *model.Chunk, owner Stub) Result {
	c := declarationCarrier(to, from, method)
	c.newOwner = owner.Name
	result := c.rewriteAll()
	result.Text = fitReceiver(result.Text, len(owner.TypeParams))
	return result
}

// Declaration carries any other declaration of the person's, or a comment.
func Declaration(to *Destination, from Origin, chunk *model.Chunk) Result {
	result := declarationCarrier(to, from, chunk).rewriteAll()
	if chunk.Owner != "" {
		return result
	}
	for _, name := range chunk.Names {
		if to.sourceDeclares(name) {
			result.warn("name-clash", name, "your %s is now declared in the source too: rename yours", name)
		} else if to.Package.Home.Taken[model.Imported(name)] {
			result.warn("name-clash", name, "your %s has the name of an import in another file of the package: rename yours", name)
		}
	}
	return result
}

func declarationCarrier(to *Destination, from Origin, chunk *model.Chunk) *carrier {
	c := &carrier{to: to, from: from, code: chunk.Code, oldOwner: chunk.Owner}
	for _, ref := range chunk.Code.Refs {
		if ref.Kind == model.Bound {
			c.inScope = append(c.inScope, ref.Name)
		}
	}
	return c
}

// sourceDeclares reports whether the source has a name wherever the stub file is built.
func (to *Destination) sourceDeclares(name string) bool {
	if !to.Package.Declared[name] || to.isApart() || to.Source == nil {
		return false
	}
	onlyElsewhere := false
	for _, src := range to.Package.Sources {
		declares := slices.ContainsFunc(src.Decls, func(d *model.Decl) bool { return d.Name == name && d.Owner == "" })
		if !declares {
			continue
		}
		if src.Package == to.Source.Package && platform.Compatible(src.Condition, to.Source.Condition) {
			return true
		}
		onlyElsewhere = true
	}
	return !onlyElsewhere
}

var identifier = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`[\pL_][\pL\pN_]*`)
})

// receiverPattern matches a method up to the end of its receiver. Its group is the type parameters.
var receiverPattern = regexp.MustCompile(`(?m)^\s*func\s*\([^()\[]*?(\[[^\]]*\])?\)`)

// fitReceiver gives a method's receiver as many type parameters as its type has now.
func fitReceiver(method string, count int) string {
	at := receiverPattern.FindStringSubmatchIndex(method)
	if at == nil {
		return method
	}
	end := at[1] - len(")")
	start := end
	if at[2] >= 0 {
		start = at[2]
	}
	names := identifier().FindAllString(method[start:end], -1)
	if len(names) == count {
		return method
	}
	if count == 0 {
		return method[:start] + method[end:]
	}
	names = append(names, slices.Repeat([]string{"_"}, count)...)[:count]
	return method[:start] + "[" + strings.Join(names, ", ") + "]" + method[end:]
}
