// A reader for rank-2 types as package types writes them. It is apart from
// package syntax so that a host which links need not carry the parser, and so
// that a host's type may have any word for its name.
//
//	type    = members [ "->" type ]
//	members = product { "/\" product }
//	product = applied { "*" applied }
//	applied = ( variable | name | record | "(" type { "," type } ")" ) { name }
//	record  = "{" [ field { ";" field } ] "}"
//	field   = label ":" type | ".." variable
//	name    = word [ "/" number ]

package rank2

import (
	"strings"
	"unicode"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/types"
)

type typeReader struct {
	*budget.Budget
	rest   string
	failed bool
	// declaration admits dyn, which a constructor that is never used may take.
	declaration bool
}

// tokenCost is the number of steps that a look at a token counts for. It makes
// the Steps limit bound memory too.
const tokenCost = 2

func (r *typeReader) whole() (types.Type, bool) {
	t := r.typ()
	return t, !r.failed && strings.TrimSpace(r.rest) == ""
}

func (r *typeReader) accept(token string) bool {
	if r.Spend(tokenCost); r.failed {
		return false
	}
	rest, ok := strings.CutPrefix(strings.TrimLeft(r.rest, " "), token)
	if ok {
		r.rest = rest
	}
	return ok
}

func endsWord(c rune) bool {
	return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("_.'", c)
}

func isWord(text string) bool {
	return text != "" && text[0] != '\'' && !strings.HasPrefix(text, "..") && !strings.ContainsFunc(text, endsWord)
}

const digits = "0123456789"

func isTypeName(name string) bool {
	word, number, numbered := strings.Cut(name, "/")
	return isWord(word) && name != "dyn" && (!numbered || number != "" && strings.Trim(number, digits) == "")
}

// word returns the name or variable that comes next, or "".
func (r *typeReader) word() string {
	r.accept("")
	end := strings.IndexFunc(r.rest, endsWord)
	if end < 0 {
		end = len(r.rest)
	}
	if after, ok := strings.CutPrefix(r.rest[end:], "/"); ok && end > 0 {
		if number := len(after) - len(strings.TrimLeft(after, digits)); number > 0 {
			end += len("/") + number
		}
	}
	word := r.rest[:end]
	r.rest = r.rest[end:]
	return word
}

func (r *typeReader) separated(separator string, part func() types.Type) []types.Type {
	parts := []types.Type{part()}
	for r.accept(separator) {
		parts = append(parts, part())
	}
	return parts
}

func (r *typeReader) typ() types.Type {
	r.Enter()
	t := types.Intersect(r.separated(`/\`, r.product)...)
	if r.accept("->") {
		t = types.Func(t, r.typ())
	}
	r.Leave()
	return t
}

func (r *typeReader) product() types.Type {
	parts := r.separated("*", r.applied)
	if len(parts) == 1 {
		return parts[0]
	}
	return &types.Con{Name: types.TupleName, Args: parts}
}

// variable reads what follows a quote.
func (r *typeReader) variable() *types.Var {
	v := &types.Var{Sequence: r.accept("'"), Name: r.word()}
	r.failed = r.failed || v.Name == ""
	return v
}

// record reads what follows an opening brace.
func (r *typeReader) record() *types.Record {
	t := &types.Record{}
	if r.accept("}") {
		return t
	}
	for more := true; more; more = t.Row == nil && r.accept(";") {
		if r.accept("..'") {
			t.Row = r.variable()
			continue
		}
		label := r.word()
		r.failed = !isWord(label) || !r.accept(":")
		t.Fields = append(t.Fields, types.Field{Label: label, Type: r.typ()})
	}
	r.failed = !r.accept("}")
	return t
}

func (r *typeReader) applied() types.Type {
	var args []types.Type
	if r.accept("(") {
		args = r.separated(",", r.typ)
		r.failed = !r.accept(")")
	} else if r.accept("'") {
		args = []types.Type{r.variable()}
	} else if r.accept("{") {
		args = []types.Type{r.record()}
	}
	depth := 0
	for name := r.word(); name != "" && !r.failed; name = r.word() {
		r.Enter()
		depth++
		if name == "dyn" && r.declaration && args == nil {
			args = []types.Type{types.Dyn{}}
		} else {
			args, r.failed = []types.Type{&types.Con{Name: name, Args: args}}, !isTypeName(name)
		}
	}
	for range depth {
		r.Leave()
	}
	if r.failed = r.failed || len(args) != 1; r.failed {
		return types.Unit()
	}
	return args[0]
}
