// Elaboration: the program with its casts, for a host to translate or to run.

package gradual

import (
	"context"
	"slices"

	"github.com/meettypes/meet/gradual/internal/cast"
	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// An Elaboration is a program in which every check is an explicit cast.
//
// It is simply typed, with dyn. A sub-term that may have several types, or a type
// with variables, has dyn wherever those differ or vary, and is cast back where
// it is used. So no code is duplicated, and no type is needed at run time.
// A program in which dyn plays no part has no casts at all.
type Elaboration struct {
	// Program has the source's declarations, without their annotations and
	// signatures. A cast is written ((e : From) : To).
	Program *term.Program
	// Casts describes each cast, under the outer of its two nodes.
	Casts map[*term.Annotated]Cast

	runner *cast.Runner
}

// A Cast converts the value of Term from one simple type to another. The only
// variable in them is the row of an open record, whose other fields are dyn. If it
// fails it blames Term's position, which is that of the source. A cast between
// function types checks each later call, and one between mutable types each later
// read and write.
type Cast struct {
	Term     term.Term
	From, To types.Type
	// Compares is set if Term is a comparison of the prelude whose operands have
	// dyn in their type. The cast then checks that they have the same form.
	Compares bool
	// Members is nil unless the cast chooses an overload. It is then an intersection,
	// and From and To are both what its members have in common. The value must have
	// a member, and if it is a function, one that its arguments fit.
	Members types.Type
}

// A HostType tells casts about one of the host's types whose values no constructor
// makes. Either function may be nil.
type HostType struct {
	// Has reports whether v is of the type, whatever its arguments are. Without it a
	// value is tagged while it is a dyn, so a primitive cannot read or make such a dyn.
	Has func(v eval.Value) bool
	// Convert returns v with other arguments in its type. Each value of the i-th
	// argument that is taken out of v must pass through args.Read(i, …), and each
	// that is put in through args.Write(i, …). Convert may do that at once, or return a
	// wrapper that does it later. Their errors blame the cast, and so does any other.
	Convert func(v eval.Value, args eval.Lens) (eval.Value, error)
}

// Elaborate returns the term with its casts, the last of which gives it this
// typing's type, as a program of one expression. For a top-level name it returns the
// program up to and including the name's declaration, all of which must be well typed.
func (r *Result) Elaborate(ctx context.Context) (*Elaboration, error) {
	choice, err := r.readable(ctx)
	if err != nil {
		return nil, err
	}
	own := choice.Definition.Decl.Source
	decls := r.origin.declarations(own)
	last := slices.IndexFunc(decls, func(d term.Decl) bool { return holds(d, own) })
	if last < 0 {
		return nil, term.Errorf(term.SyntaxError, r.Span, "the definition of %s is no longer in its workspace", r.Name)
	}
	if decls[last] != own || r.Name != term.Anonymous {
		own = nil
	}
	return r.origin.config.elaborate(ctx, &term.Program{Decls: decls[:last+1]}, own, r.Typing.Type)
}

// holds reports whether d is the declaration inner, or a module around it.
func holds(d, inner term.Decl) bool {
	m, isModule := d.(*term.Module)
	return d == inner || isModule && slices.ContainsFunc(m.Decls, func(d term.Decl) bool { return holds(d, inner) })
}

// ElaborateProgram returns p with the casts that it needs, which serve all the
// typings of its definitions. The errors are those of [Config.InferProgram].
func (c Config) ElaborateProgram(ctx context.Context, p *term.Program) (*Elaboration, error) {
	return c.elaborate(ctx, p, nil, nil)
}

// elaborate gives the type to the last declaration, if that is the given expression.
func (c Config) elaborate(ctx context.Context, p *term.Program, expression term.Decl, typ types.Type) (_ *Elaboration, err error) {
	lowered, err := core.Lower(ctx, p, c.options())
	if err != nil {
		return nil, err
	}
	inferred, errs := infer.Program(ctx, lowered, c.Limits, nil)
	if errs != nil {
		return nil, errs
	}
	defer budget.Catch(&err)
	hosts := map[string]cast.HostType{}
	for name, t := range c.Types {
		hosts[name] = cast.HostType(t)
	}
	plan := cast.NewPlan(budget.New(ctx, c.Limits), lowered, hosts)
	if inferred.UsesDyn() {
		plan.Insert()
	}
	if expression != nil {
		plan.Narrow(lowered.Decls[len(lowered.Decls)-1], typ)
	}
	e := &Elaboration{Casts: map[*term.Annotated]Cast{}}
	e.Program = plan.Program(func(c cast.Cast, t term.Term) term.Term {
		at := c.Source.Location()
		node := &term.Annotated{Span: at, Term: &term.Annotated{Span: at, Term: t, Type: c.From}, Type: c.To}
		e.Casts[node] = Cast{t, c.From, c.To, c.Compares, c.Members}
		return node
	})
	e.runner = plan.Runner()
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
