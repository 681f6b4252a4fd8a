// The entry points. A term is inferred as a program of one expression.

package gradual

import (
	"context"
	"iter"

	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/term"
)

// A Config says how to infer. The zero value works.
type Config struct {
	// Env adds a host's types, constructors and primitives.
	Env *term.Env
	// Limits bounds each call, and each loop over typings.
	Limits term.Limits
	// Trace, if not nil, receives each constraint and each step in solving it.
	Trace func(term.Step)
	// Types tells casts how to check the host's types, by name.
	Types map[string]HostType
}

func (c Config) options() core.Options { return core.Options{Env: c.Env, Limits: c.Limits} }

// Infer yields each typing of t once, the most static first. A free name goes
// into the typing's context. An error is a [*term.Error], and ends the sequence:
// it is the only item if t has no typing.
func (c Config) Infer(ctx context.Context, t term.Term) iter.Seq2[*Result, error] {
	return func(yield func(*Result, error) bool) {
		o := &origin{config: c, term: t}
		var found []infer.Found
		var err error
		if c.Trace == nil {
			found, err = infer.Typings(ctx, make([]infer.Found, 0, 2), t, c.options())
		}
		if found == nil && err == nil { // there are many, which are found as they are asked for
			var bindings []*Binding
			bindings, err = o.infer(ctx)
			if err == nil {
				bindings[0].Results(ctx)(yield)
				return
			}
		}
		if err != nil {
			yield(nil, term.Errors(err)[0])
		}
		for _, f := range found {
			if !yield(&Result{Name: term.Anonymous, Span: t.Location(), Typing: f.Typing, origin: o, choice: f.Choice}, nil) {
				return
			}
		}
	}
}

// InferProgram returns the top-level names and expressions of p that have a
// type, in order. The error is a [term.ErrorList] for the others. A definition
// that uses a faulty one is checked, but not returned.
func (c Config) InferProgram(ctx context.Context, p *term.Program) ([]*Binding, error) {
	o := &origin{config: c, program: p}
	if c.Trace != nil {
		return o.infer(ctx)
	}
	session, errs := infer.Stream(ctx, p, c.options())
	return o.bindings(session.Definitions), errs.Err()
}

// Workspace returns an empty one, which ignores c.Trace. [term.Info.Types] are those
// of each definition's first typing.
func (c Config) Workspace() term.Workspace[*Binding] {
	o := &origin{config: c}
	o.workspace = workspace.New(infer.NewEditor(c.Limits, o.bindings), c.options())
	return o.workspace
}

// A Binding is a top-level name that has at least one typing.
type Binding struct {
	// Name is [term.Anonymous] for an expression. It is _ for a definition that
	// binds no name, which is reported only if it uses a free one.
	Name string
	Span term.Span

	origin     *origin
	index      int // among the origin's definitions
	definition *infer.Definition
}

// Results yields each typing once, the most static first. Later ones are found
// only when they are asked for. An error is a [term.LimitError], and ends the sequence.
func (b *Binding) Results(ctx context.Context) iter.Seq2[*Result, error] {
	return func(yield func(*Result, error) bool) {
		if b == nil || b.definition == nil {
			yield(nil, notInferred("Binding"))
			return
		}
		spend := b.definition.Budget(ctx)
		for choice := (infer.Choice{Definition: b.definition}); ; {
			next, typing, err := choice.Next(spend)
			if err != nil {
				yield(nil, err)
				return
			}
			choice = next
			if typing.Type == nil || !yield(&Result{Name: b.Name, Span: b.Span, Typing: typing, origin: b.origin, index: b.index, choice: choice}, nil) {
				return
			}
		}
	}
}

func notInferred(what string) error {
	return term.Errorf(term.SyntaxError, term.Span{}, "the %s does not come from inference", what)
}
