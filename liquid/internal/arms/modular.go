package arms

// Modular proofs. A function is summarised once, callees first, by the weakest
// domain on which it is safe and what then holds of its result. The code that
// runs is proved a declaration at a time from those summaries, so the work is in
// proportion to the program however its calls nest. A function that has no
// summary stands for its code, and gets an arm for each call.

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
)

// Prove looks for a modular proof that the program cannot fail, and records what
// it finds in out. It aborts if a part that must be proved runs out of work.
func Prove(p *prove.Prover, out *prove.Outcome) {
	in := New(p, false, true)
	defer in.release()
	in.summarising = true
	var named []generate.NamedArm
	proved := func(d *declaration) bool {
		a, limit := d.Climb(d.size, func(options generate.Options, banned map[*generate.Context]bool) []*generate.Constraints {
			options.Qualifiers, options.Inline, options.InlinePolymorphic = d.Qualifiers, inlineAny, inlinePolymorphic
			d.options = options
			return d.declare(nil, nil, banned)
		})
		if a == nil {
			budget.Abort(limit)
		}
		if len(a.Failures) > 0 {
			out.Note(a.Failures)
			return false
		}
		d.accept(a)
		named = append(named, a.Arms(d.Session)...)
		return true
	}
	for _, decl := range p.Program.Decls {
		d := in.begin(decl)
		if d.summarise() {
			for _, m := range d.members {
				named = append(named, generate.NamedArm{Name: m.Binder.Name, Span: m.Node.Location(), Type: m.typeOf(m.arms)})
			}
		} else if !proved(d) {
			return
		}
		d.end()
	}
	whole := prove.Size(p.Program.Decls...)
	for _, name := range p.Called() {
		if !proved(&declaration{Inferrer: in, entry: name, size: whole}) {
			return
		}
	}
	out.Proof, out.Arms = in.Entries, named
}

// summarise gives types to a declaration's functions, and reports whether it could.
func (d *declaration) summarise() bool {
	if slices.ContainsFunc(d.names, func(n kernel.Name) bool {
		return slices.ContainsFunc(d.Called(), func(e kernel.Entry) bool { return e.Name == n.Binder })
	}) {
		return false
	}
	found := false
	d.Within(d.share(summaryShare), func() {
		d.prepare()
		if len(d.members) == 0 || len(d.members) < len(d.names) || !d.functions() || d.findArms(d.share(ownShare)) != nil {
			return
		}
		a := d.Settle(innerOptions, func(banned map[*generate.Context]bool) []*generate.Constraints {
			return d.declare(d.current(), nil, banned)
		})
		if len(a.Failures) == 0 {
			d.accept(a)
			found = true
		}
	})
	return found
}
