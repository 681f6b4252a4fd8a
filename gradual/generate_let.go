// Let and recursion for the literal generator. Every derivation of a definition
// is solved, and its redundant members dropped, to give the typings of the name.

package gradual

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A letTyping is a solved typing. The variables in G that are not in its context
// have become dyn, and the others are listed.
type letTyping struct {
	uses    []use
	typ     types.Type
	gradual []types.Var
}

func (g *generator) let(t *core.Let) types.Type {
	since := len(g.uses)
	plain, group := written.Split(t.Rec, t.Bindings, g.program.State)
	var names, recursive []*name
	for _, b := range plain {
		names = append(names, g.plain(b)...)
	}
	g.enter(names...)
	for i, b := range group {
		recursive = append(recursive, g.define(b.Binders[0], func() types.Type { return g.group(group)[i] }))
	}
	g.enter(recursive...)
	result := g.term(t.Body)
	if group != nil && !g.stuck && !slices.ContainsFunc(recursive, func(n *name) bool { return n.copied }) {
		g.copyOf(recursive[0], t)
	}
	for _, n := range names {
		if n.typings != nil && !n.copied {
			g.copyOf(n, t)
		}
	}
	g.release(names, since, t)
	return result
}

func (g *generator) plain(b *core.Binding) []*name {
	binder, value, isName := written.Named(b)
	if signature := written.OwnSignature(b); signature != nil {
		value = written.Sign(value, signature, signature.Type, true)
	}
	switch {
	case !isName:
		return g.open(g.scrutinise(value), b.Pattern)[0]
	case binder == nil:
		g.term(value)
		return nil
	case g.restricted(value):
		start := g.here()
		s := g.scrutinise(value)
		g.confine(start)
		return g.open(s, core.Bare(b.Pattern))[0]
	}
	return []*name{g.define(binder, func() types.Type {
		defer g.confine(g.here())
		return g.term(value)
	})}
}

// define returns a name with the typings of all the derivations that run makes.
func (g *generator) define(binder *core.Binder, run func() types.Type) *name {
	n, outer, seen := newName(binder), *g, map[string]bool{}
	g.choices = odometer{}
	for more := !g.stuck; more; more = g.choices.advance() {
		g.constraints, g.uses, g.rigid, g.stuck = nil, nil, nil, false
		if t, ok := g.solved(run()); ok {
			key := t.encode(g.rows).Tidy().String()
			for _, u := range t.uses {
				key += "\x00" + u.name.text
			}
			g.Spend(len(key))
			if !seen[key] {
				seen[key], n.typings = true, append(n.typings, t)
			}
		}
	}
	*g = outer
	g.stuck = g.stuck || n.typings == nil
	return n
}

// settle replaces the constraints from the given index by their solution, and
// returns that with the variables in G.
func (g *generator) settle(since int) (resolve func(types.Type) types.Type, gradual []types.Var) {
	s := &solver{Budget: g.Budget, supply: g.supply}
	g.stuck = g.stuck || !s.solve(g.constraints[since:])
	if g.stuck {
		return func(t types.Type) types.Type { return t }, nil
	}
	var all []types.Type
	for _, c := range g.constraints[since:] {
		all = append(all, c.Left, c.Right)
	}
	g.constraints = g.constraints[:since]
	gradual, rows := s.gradualVars()
	maps.Copy(g.rows, rows)
	for _, v := range types.FreeVars(all...) {
		if s.bound[v] != nil {
			g.constraints = append(g.constraints, Constraint{Left: &v, Right: s.resolve(&v), Equal: true, Span: g.At})
		}
	}
	for _, v := range gradual {
		g.constraints = append(g.constraints, Constraint{Left: asType(&v, rows[v]), Right: types.Dyn{}, Span: g.At})
	}
	return s.resolve, gradual
}

// contextVars returns the variables of Γ from the given index.
func (g *generator) contextVars(since int, resolve func(types.Type) types.Type) map[types.Var]bool {
	vars := map[types.Var]bool{}
	for _, u := range g.uses[since:] {
		for _, v := range types.FreeVars(resolve(u.typ)) {
			vars[v] = true
		}
	}
	return vars
}

func (g *generator) solved(t types.Type) (letTyping, bool) {
	resolve, gradual := g.settle(0)
	if g.stuck {
		return letTyping{}, false
	}
	var typing letTyping
	inContext, defaults := g.contextVars(0, resolve), types.Substitution{}
	for _, v := range gradual {
		if inContext[v] || g.rows[v] {
			typing.gradual = append(typing.gradual, v)
		} else {
			defaults[v] = types.Dyn{}
		}
	}
	for _, u := range g.uses {
		typing.uses = append(typing.uses, use{u.name, resolve(u.typ)})
	}
	typing.typ = types.Erase(defaults.Apply(resolve(t)))
	return g.reduced(typing), true
}

// encode returns t as a typing in which only a variable in G can replace another.
func (t letTyping) encode(rows map[types.Var]bool) types.Typing {
	marks := types.Substitution{}
	typing, keys := types.Typing{Context: map[string]types.Type{}, Type: t.typ}, map[*name]string{}
	for _, u := range t.uses {
		if keys[u.name] == "" {
			keys[u.name] = strconv.Itoa(len(keys))
			typing.Context[keys[u.name]] = u.typ
		}
		typing.Context[keys[u.name]] = types.Intersect(typing.Context[keys[u.name]], u.typ)
	}
	for _, v := range t.gradual {
		if !rows[v] {
			marks[v] = &types.Con{Name: "#gradual", Args: []types.Type{&v}}
		}
	}
	return marks.ApplyTyping(typing)
}

// reduced drops each member without which the typing still follows.
func (g *generator) reduced(t letTyping) letTyping {
	try := func(shorter letTyping) {
		g.Spend(256 * (1 + len(t.uses)))
		_, follows, err := types.Instance(g.Context(), shorter.encode(g.rows), t.encode(g.rows))
		if err != nil {
			budget.Abort(budget.Cancelled(g.At, err))
		}
		if follows {
			t = shorter
		}
	}
	for i := len(t.uses) - 1; i >= 0; i-- {
		// The first use of each name stays first, so that the encodings agree.
		if j := slices.IndexFunc(t.uses, func(u use) bool { return u.name == t.uses[i].name }); j < i {
			try(letTyping{slices.Delete(slices.Clone(t.uses), i, i+1), t.typ, t.gradual})
		} else if j = slices.IndexFunc(t.uses[i+1:], func(u use) bool { return u.name == t.uses[i].name }); j >= 0 {
			uses := slices.Clone(t.uses)
			uses[i] = uses[i+1+j]
			try(letTyping{slices.Delete(uses, i+1+j, i+2+j), t.typ, t.gradual})
		}
	}
	var spine []types.Type
	rest := t.typ
	for arrow, ok := rest.(*types.Arrow); ok; arrow, ok = rest.(*types.Arrow) {
		spine, rest = append(spine, arrow.Domain), arrow.Result
	}
	for i := range spine {
		for j := len(types.Members(spine[i])) - 1; j >= 0 && len(types.Members(spine[i])) > 1; j-- {
			shorter := append(slices.Clone(spine), rest)
			shorter[i] = types.Intersect(slices.Delete(slices.Clone(types.Members(spine[i])), j, j+1)...)
			typ := types.Func(shorter[0], shorter[1:]...)
			try(letTyping{t.uses, typ, t.gradual})
			if t.typ == typ {
				spine[i] = shorter[i]
			}
		}
	}
	return t
}

// copyOf takes one of the typings of a let-bound name, with fresh variables.
func (g *generator) copyOf(n *name, at term.Node) types.Type {
	t := n.typings[g.choose(len(n.typings))]
	n.copied = true
	all := []types.Type{t.typ}
	for _, u := range t.uses {
		all = append(all, u.typ)
	}
	s := g.renaming(all...)
	g.mark(s, t.gradual, at)
	for _, u := range t.uses {
		if u.name.annotation != nil {
			g.uses = append(g.uses, u)
		} else {
			g.equal("C-Let", g.use(u.name), s.Apply(u.typ), at)
		}
	}
	return s.Apply(t.typ)
}

// mark puts the copies of the given variables in G.
func (g *generator) mark(copies types.Substitution, gradual []types.Var, at term.Node) {
	for _, v := range gradual {
		if copies[v] != nil {
			g.below("C-Let", asType(copies[v].(*types.Var), g.rows[v]), types.Dyn{}, at)
		}
	}
}

// group returns the types of a recursive group, by Jim's rule.
func (g *generator) group(bindings []*core.Binding) []types.Type {
	defer g.confine(g.here())
	var names []*name
	var values []core.Term
	for _, b := range bindings {
		binder, value, _ := written.Named(b)
		n := newName(binder)
		n.signature = written.OwnSignature(b)
		if n.signature != nil {
			value = written.Sign(value, n.signature, n.signature.Type, true)
		}
		names, values = append(names, n), append(values, value)
	}
	g.enter(names...)
	var all []types.Type
	for _, value := range values {
		all = append(all, g.term(value))
	}
	resolve, gradual := g.settle(0)
	inContext := g.contextVars(0, resolve)
	for i, n := range names {
		t := resolve(all[i])
		for _, member := range g.take(n, 0) {
			s := g.renaming(t)
			for v := range inContext {
				delete(s, v)
			}
			g.mark(s, gradual, values[i])
			g.below("C-Rec", s.Apply(t), member, values[i])
		}
	}
	return all
}
