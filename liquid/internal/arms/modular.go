package arms

// Modular proofs. A function is summarised once, callees first, by the weakest
// domain on which it is safe and what then holds of its result. The code that
// runs is proved a declaration at a time from those summaries, so the work is in
// proportion to the program however its calls nest. A function that has no
// summary stands for its code, and gets an arm for each call. So does a call whose
// summary an obligation that fails depends on.

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/term"
)

// Prove looks for a modular proof that the program cannot fail, and records what
// it finds in out. It aborts if a part that must be proved runs out of work.
func Prove(p *prove.Prover, out *prove.Outcome) {
	own := *p
	own.Lessons = generate.NewLessons() // a summary makes state escape that need not otherwise
	in := New(&own, false, true)
	defer in.release()
	var named []generate.NamedArm
	proved := func(d *declaration) bool {
		a, limit := d.prove()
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

// maxUnfoldings is how many times more calls may be unfolded. Each goes twice as deep.
const maxUnfoldings = 6

// prove solves a declaration whose names get no types, with as few calls unfolded as
// will do. Its results are those of [prove.Prover.Climb].
func (d *declaration) prove() (*prove.Attempt, *term.Error) {
	depths := map[generate.Context]int{} // how far to unfold, by the place of each call's function
	d.unfold = func(use *generate.Context) bool {
		depth := 0
		for c := use; c != nil && len(depths) > 0; c = c.Outer {
			if depths[generate.Context{Outer: c.Outer, Node: spineHead(c.Node)}] > depth {
				return true
			}
			depth++
		}
		return false
	}
	walk := func(options generate.Options, banned map[*generate.Context]bool) []*generate.Constraints {
		options.Qualifiers, options.Inline, options.InlinePolymorphic = d.Qualifiers, inlineAny, inlinePolymorphic
		d.options = options
		return d.declare(nil, nil, banned)
	}
	var wanting []*generate.Context
	for round := range maxUnfoldings {
		var a *prove.Attempt
		affordable := maps.Clone(depths)
		for _, use := range wanting {
			depths[generate.Context{Outer: use.Outer, Node: spineHead(use.Node)}] = 1 << (round - 1)
		}
		cut := d.Within(d.share(ownShare)+unfoldingWork*d.size, func() {
			a = d.Settle(innerOptions, func(banned map[*generate.Context]bool) []*generate.Constraints {
				return walk(generate.Options{}, banned)
			})
			wanting = d.Blamed(a)
		})
		if cut != nil {
			depths = affordable
			break
		}
		if len(a.Failures) == 0 {
			return a, nil
		}
		if len(wanting) == 0 {
			break
		}
	}
	return d.Climb(d.size, walk)
}

// unfoldingWork is what a round of unfolding may spend on each node.
const unfoldingWork = 1000

// spineHead returns the function of a call, under all its arguments.
func spineHead(n term.Node) term.Node {
	for app, ok := n.(*term.App); ok; app, ok = n.(*term.App) {
		n = app.Func
	}
	return n
}

// summarise gives types to a declaration's functions, and reports whether it could.
func (d *declaration) summarise() bool {
	if slices.ContainsFunc(d.names, func(n kernel.Name) bool {
		return slices.ContainsFunc(d.Called(), func(e kernel.Entry) bool { return e.Name == n.Binder })
	}) {
		return false
	}
	found := false
	d.plainest = true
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
