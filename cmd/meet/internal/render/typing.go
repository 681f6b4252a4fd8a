package render

import (
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Typing is a typing written out.
type Typing struct {
	Context []Need // sorted by name
	Type    string
}

// A Need is the type that a typing asks of a free name.
type Need struct{ Name, Type string }

// Type writes t out, at one step for each byte. Types share their parts, so a
// short program can have types that take far longer to print than to infer.
func Type(b *budget.Budget, t types.Type) string {
	text := t.String()
	if strings.HasSuffix(text, "…") {
		budget.Abort(term.Errorf(term.LimitError, b.At, "this type is too large to print"))
	}
	b.Spend(len(text))
	return text
}

// NewTyping writes t out, as [Type] does.
func NewTyping(b *budget.Budget, t types.Typing) Typing {
	written := Typing{Type: Type(b, t.Type)}
	if len(t.Context) > 0 {
		for _, name := range t.Names() {
			written.Context = append(written.Context, Need{name, Type(b, t.Context[name])})
		}
	}
	return written
}

// needs returns the context as x : T, y : U.
func (t Typing) needs() string {
	needs := make([]string, len(t.Context))
	for i, need := range t.Context {
		needs[i] = need.Name + " : " + need.Type
	}
	return strings.Join(needs, ", ")
}
