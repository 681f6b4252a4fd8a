// Elaboration. The definitions are read from last to first, so that each is read
// at just the typings that later ones use.

package gradual

import (
	"context"

	"github.com/meettypes/meet/gradual/internal/cast"
	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// An Elaboration is a program in which every check is an explicit cast.
//
// It is simply typed, with dyn. A sub-term that has several types, or a type
// with variables, has dyn wherever those differ or vary, and is cast back where
// it is used. So no code is duplicated, and no type is needed at run time.
// A program in which dyn plays no part has no casts at all.
type Elaboration struct {
	// Program has the source's definitions, expressions and externals, without
	// their annotations. A cast is written ((e : From) : To).
	Program *term.Program
	// Casts describes each cast, under the outer of its two nodes.
	Casts map[*term.Annotated]Cast

	runner *cast.Runner
}

// A Cast converts the value of Term from one simple type without variables to
// another. If it fails it blames Term's position, which is that of the source.
// A cast between function types checks each later call.
type Cast struct {
	Term     term.Term
	From, To types.Type
	// Compares is set if Term is a comparison of the prelude whose operands have
	// dyn in their type. The cast then checks that they have the same form.
	Compares bool
}

// Elaborate returns the term with the casts that this typing needs, as a program
// of one expression. For a top-level name it returns the program up to and
// including the name's declaration, all of which must be well typed.
func (r *Result) Elaborate(ctx context.Context) (*Elaboration, error) {
	if r == nil || r.program == nil {
		return nil, notInferred("Result")
	}
	return r.program.elaborate(ctx, r.choice.Definition.Decl+1, r.choice)
}

// ElaborateProgram returns p with the casts that it needs. A definition serves
// all the typings that later ones use, and if none does, it takes its first.
// The errors are those of [Config.InferProgram].
func (c Config) ElaborateProgram(ctx context.Context, p *term.Program) (*Elaboration, error) {
	if err := term.ValidateProgram(ctx, p, c.Env, c.Limits); err != nil {
		return nil, err
	}
	inferred, _ := c.infer(ctx, p)
	return inferred.elaborate(ctx, len(p.Decls))
}

// elaborate takes the first n declarations.
func (p *program) elaborate(ctx context.Context, n int, chosen ...infer.Choice) (_ *Elaboration, err error) {
	if p.Sound < n {
		return nil, p.errs
	}
	defer budget.Catch(&err)
	b := budget.New(ctx, p.config.Limits)
	table := cast.NewTable(b)
	wanted := map[*infer.Definition][]infer.Choice{}
	want := func(choices []infer.Choice) {
		for _, c := range choices {
			wanted[c.Definition] = append(wanted[c.Definition], c)
		}
	}
	want(chosen)
	for i := len(p.Definitions) - 1; i >= 0; i-- {
		d, done := p.Definitions[i], map[string]bool{}
		if wanted[d] == nil && d.Decl < n {
			want([]infer.Choice{{Definition: d}})
		}
		for _, c := range wanted[d] {
			if done[c.Key()] {
				continue
			}
			reading, err := c.Read(b)
			if err != nil {
				return nil, err
			}
			done[c.Key()] = true
			reading.Types(func(t term.Term, typ types.Type) { table.Add(t, typ) })
			table.AddShapes(reading.Shapes)
			want(reading.Uses)
		}
	}
	e := &Elaboration{Casts: map[*term.Annotated]Cast{}}
	e.Program = table.Insert(p.decls[:n], p.config.Env, func(c cast.Cast) term.Term {
		node := &term.Annotated{Span: c.At, Term: &term.Annotated{Span: c.At, Term: c.Term, Type: c.From}, Type: c.To}
		e.Casts[node] = Cast{c.Term, c.From, c.To, c.Compares}
		return node
	})
	e.runner = table.Runner(p.decls[:n], p.config.Env)
	return e, nil
}

// Run runs the program as c.Run would run the source, with the casts in force
// and the Env that it was inferred in. A cast that fails gives a
// [term.BlameError]. The arguments are dyn values, and are checked like any other.
func (e *Elaboration) Run(ctx context.Context, c eval.Config, args ...eval.Value) (eval.Value, error) {
	if e == nil || e.runner == nil {
		return eval.Value{}, notInferred("Elaboration")
	}
	return e.runner.Run(ctx, c, args)
}
