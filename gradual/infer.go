// The entry points. A term is inferred as a program of one expression.

package gradual

import (
	"cmp"
	"context"
	"iter"

	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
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
		var typings []types.Typing
		if c.Trace == nil {
			var err error
			typings, err = infer.Typings(ctx, make([]types.Typing, 0, 4), t, c.options())
			if err != nil {
				yield(nil, err)
				return
			}
		}
		for i, typing := range typings {
			if !yield(&Result{Name: term.Anonymous, Span: t.Location(), Typing: typing, bare: bareTerm{c, t, i}}, nil) {
				return
			}
		}
		if typings == nil {
			c.inferLazily(ctx, t, yield)
		}
	}
}

// inferLazily keeps what inference has found, for later typings and for derivations.
func (c Config) inferLazily(ctx context.Context, t term.Term, yield func(*Result, error) bool) {
	lowered, err := core.LowerTerm(ctx, t, c.options())
	if err != nil {
		yield(nil, err)
		return
	}
	bindings, errs := c.infer(ctx, lowered)
	if errs != nil {
		yield(nil, errs[0])
		return
	}
	bindings[0].Results(ctx)(yield)
}

// InferProgram returns the top-level names and expressions of p that have a
// type, in order. The error is a [term.ErrorList] for the others. A definition
// that uses a faulty one is checked, but not returned.
func (c Config) InferProgram(ctx context.Context, p *term.Program) ([]*Binding, error) {
	lowered, err := core.Lower(ctx, p, c.options())
	if err != nil {
		return nil, err
	}
	bindings, errs := c.infer(ctx, lowered)
	return bindings, errs.Err()
}

// A program is where some bindings come from.
type program struct {
	config Config
	source func() *term.Program
}

func (c Config) infer(ctx context.Context, p *core.Program) ([]*Binding, term.ErrorList) {
	session, errs := infer.Program(ctx, p, c.Limits, c.Trace)
	whole := &program{c, func() *term.Program { return p.Source }}
	return whole.bindings(session.Definitions), errs
}

// Workspace returns an empty one, which ignores c.Trace. [term.Info.Types] are those
// of each definition's first typing.
func (c Config) Workspace() term.Workspace[*Binding] {
	whole := &program{config: c}
	w := workspace.New(infer.NewEditor(c.Limits, whole.bindings), c.options())
	whole.source = w.Program
	return w
}

func (p *program) bindings(definitions []*infer.Definition) (bindings []*Binding) {
	all := make([]Binding, len(definitions))
	for i, d := range definitions {
		if d.Name != "" || d.Open() {
			all[i] = Binding{cmp.Or(d.Name, "_"), d.Span, p, d}
			bindings = append(bindings, &all[i])
		}
	}
	return bindings
}

// A Binding is a top-level name that has at least one typing.
type Binding struct {
	// Name is [term.Anonymous] for an expression. It is _ for a definition that
	// binds no name, which is reported only if it uses a free one.
	Name string
	Span term.Span

	program    *program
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
			r := &Result{Name: b.Name, Span: b.Span, program: b.program}
			var err error
			choice, r.Typing, err = choice.Next(spend)
			if err != nil {
				yield(nil, err)
				return
			}
			r.choice = choice
			if r.Typing.Type == nil || !yield(r, nil) {
				return
			}
		}
	}
}

func notInferred(what string) error {
	return term.Errorf(term.SyntaxError, term.Span{}, "the %s does not come from inference", what)
}
