// Figure 2 as the paper gives it, one derivation at a time. A run of the
// generator follows a list of choices, and the next run changes the last choice
// that has an alternative left. An argument is generated again for each member.
// Inference does not come this way, so the two can be tested against each other.

package gradual

import (
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Judgment is the conclusion of one derivation of the paper's Figure 2. The
// term has the typing under any substitution that satisfies the constraints.
type Judgment struct {
	Typing      types.Typing
	Constraints []Constraint
}

// Generate yields the judgment of each derivation for t, lazily. There may be
// none, or exponentially many. Applying [Config.Solve] to each gives the typings
// that [Config.Infer] finds, most of them many times. An error ends the sequence.
//
// The paper has no rules for let, let rec and match, which generalise. To do so
// they solve the constraints of the definition or the subject.
func (c Config) Generate(ctx context.Context, t term.Term) iter.Seq2[Judgment, error] {
	return func(yield func(Judgment, error) bool) {
		p, err := core.LowerTerm(ctx, t, c.options())
		if err == nil && p.Errs() != nil {
			err = p.Errs()[0]
		}
		if err != nil {
			yield(Judgment{}, err)
			return
		}
		g := &generator{Budget: budget.New(ctx, c.Limits), program: p, trace: c.Trace, scope: map[*core.Binder]*name{}, outer: map[string]*name{}}
		g.At = t.Location()
		for more := true; more; more = g.choices.advance() {
			var j Judgment
			g.rows = map[types.Var]bool{}
			g.supply, g.constraints, g.uses, g.rigid, g.stuck = &supply{prefix: "x"}, nil, nil, nil, false
			if err := g.Try(func() { j = g.judge(p.Decls[0].Bindings[0].Value) }); err != nil {
				yield(Judgment{}, err)
				return
			}
			if !g.stuck && !yield(j, nil) {
				return
			}
		}
	}
}

// An odometer goes through all the ways to make a run's choices.
type odometer struct {
	made []struct{ taken, of int }
	next int
}

func (o *odometer) advance() bool {
	for o.next = 0; len(o.made) > 0; o.made = o.made[:len(o.made)-1] {
		if last := &o.made[len(o.made)-1]; last.taken+1 < last.of {
			last.taken++
			return true
		}
	}
	return false
}

type generator struct {
	*budget.Budget
	*supply
	program *core.Program
	scope   map[*core.Binder]*name // the annotation context A
	trace   func(term.Step)
	outer   map[string]*name // free names, and the variables of annotations

	choices     odometer
	stuck       bool // no rule applies, so this run is no derivation
	constraints []Constraint
	uses        []use              // the context Γ
	rows        map[types.Var]bool // the variables that have been in G and stand for fields
	rigid       []types.Type       // the variables of the signatures that have yet to be confined
}

// A name is an entry of the annotation context.
type name struct {
	text       string
	binder     *core.Binder
	wildcards  map[types.Var]*name // those of a parameter's annotation
	annotation []types.Type
	typings    []letTyping      // if let-bound
	signature  *core.Annotation // if recursive uses assume it
	copied     bool
	part       *part // if bound by a pattern
}

// A use is a member of Γ. For an annotated name it is the member's index instead.
type use struct {
	name *name
	typ  types.Type
}

func (g *generator) choose(n int) int {
	o := &g.choices
	if n == 1 || g.stuck {
		return 0
	}
	if o.next == len(o.made) {
		o.made = append(o.made, struct{ taken, of int }{0, n})
	}
	o.next++
	return o.made[o.next-1].taken
}

func (g *generator) add(rule string, c Constraint) {
	g.Spend(16)
	g.constraints = append(g.constraints, c)
	if g.trace != nil {
		g.trace(term.Step{Rule: rule, Span: c.Span, Constraint: c.String()})
	}
}

func (g *generator) below(rule string, left, right types.Type, at term.Node) {
	g.add(rule, Constraint{Left: left, Right: right, Span: at.Location()})
}

func (g *generator) equal(rule string, left, right types.Type, at term.Node) {
	g.add(rule, Constraint{left, right, true, at.Location()})
}

func (g *generator) judge(t core.Term) Judgment {
	typing := types.Typing{Type: g.term(t)}
	all := map[string][]types.Type{}
	for _, u := range g.uses {
		if earlier := all[u.name.text]; u.name.text[0] == '\'' && earlier != nil {
			g.equal("C-Ann", earlier[0], u.typ, t)
		}
		all[u.name.text] = append(all[u.name.text], u.typ)
	}
	for text, members := range all {
		if text[0] != '\'' {
			if typing.Context == nil {
				typing.Context = map[string]types.Type{}
			}
			typing.Context[text] = types.Intersect(members...)
		}
	}
	return Judgment{typing, g.constraints}
}

// take removes from Γ the uses of n since the given index, and returns them.
func (g *generator) take(n *name, since int) (members []types.Type) {
	g.Spend(len(g.uses) - since)
	rest := slices.DeleteFunc(g.uses[since:], func(u use) bool {
		if u.name == n {
			members = append(members, u.typ)
		}
		return u.name == n
	})
	g.uses = g.uses[:since+len(rest)]
	return members
}

// use returns a fresh variable that n is needed at.
func (g *generator) use(n *name) types.Type {
	v := g.fresh()
	g.uses = append(g.uses, use{n, v})
	return v
}

func (g *generator) free(text string) *name {
	if g.outer[text] == nil {
		g.outer[text] = &name{text: text}
	}
	return g.outer[text]
}

// renaming gives each variable of ts a fresh one.
func (g *generator) renaming(ts ...types.Type) types.Substitution {
	s := types.Substitution{}
	for _, v := range types.FreeVars(ts...) {
		g.Spend(16)
		s[v] = g.fresh()
	}
	return s
}

// annotation returns a fresh copy of one, whose named variables join Γ. So does each
// _ that has a name among the given ones.
func (g *generator) annotation(t types.Type, wildcards map[types.Var]*name) types.Type {
	s, rows := g.renaming(t), rowVars(g.Budget, t)
	for _, v := range types.FreeVars(t) {
		n := wildcards[v]
		if !core.Wildcard(v) {
			n = g.free("'" + v.Name)
		}
		if n != nil {
			g.uses = append(g.uses, use{n, asType(s[v].(*types.Var), rows[v])})
		}
	}
	return s.Apply(t)
}

// asType returns a variable, or for a row the record of its fields.
func asType(v *types.Var, row bool) types.Type {
	if row {
		return &types.Record{Row: v}
	}
	return v
}

func (g *generator) oneOf(t types.Type) types.Type {
	members := types.Members(t)
	return members[g.choose(len(members))]
}

// match is Figures 3 and 4, for the head of any type.
func (g *generator) match(t, like types.Type, at term.Node) []types.Type {
	switch _, isVar := t.(*types.Var); {
	case isVar:
		general := g.general(like)
		g.equal("C-App", t, general, at)
		return written.Parts(general)
	case written.SameHead(t, like):
		return written.Parts(t)
	}
	g.stuck = g.stuck || !written.IsDyn(t)
	return written.Parts(mapParts(like, func(types.Type) types.Type { return types.Dyn{} }))
}

var anyArrow = types.Func(types.Dyn{}, types.Dyn{})

func (g *generator) term(t core.Term) types.Type {
	g.Spend(16)
	if g.stuck {
		return types.Dyn{}
	}
	switch t := t.(type) {
	case *core.Var:
		return g.name(t)
	case *core.Lambda:
		return g.lambda(t)
	case *core.App: // C-App, and C-App∩
		arrow := g.match(g.term(t.Func), anyArrow, t.Func)
		members, rule := types.Members(arrow[0]), "C-App"
		if len(members) > 1 {
			rule = "C-App∩"
		}
		g.each(t.Arg, members, func(got, member types.Type) { g.below(rule, got, member, t.Arg) })
		return arrow[1]
	case *core.Annotated:
		return g.oneOf(g.ascribe(t, g.annotation(written.Clean(t.Type.Type, t), nil)))
	case *written.Signed:
		return g.signed(t)
	case *core.Let:
		return g.let(t)
	case *core.Match:
		return g.cases(t.Cases, g.scrutinise(t.Subject), g.fresh())
	case *core.Handle:
		body, result := g.scrutinise(t.Body), g.fresh()
		if len(t.Returns) == 0 {
			g.below("C-Branch", body.typ, result, t.Body)
		} else {
			g.cases(t.Returns, body, result)
		}
		return g.cases(t.Handlers, subject{typ: t.Exception}, result)
	case *core.Operation:
		return g.operation(t)
	}
	budget.Abort(core.Unknown(t))
	return nil
}

func (g *generator) restricted(t core.Term) bool { return g.program.State && !t.Base().Value }

// each generates t again for each member, or with state, only once unless it is a value.
func (g *generator) each(t core.Term, members []types.Type, constrain func(got, member types.Type)) {
	var got types.Type
	for _, member := range members {
		if got == nil || !g.restricted(t) {
			got = g.term(t)
		}
		constrain(got, member)
	}
}

func (g *generator) ascribe(t *core.Annotated, want types.Type) types.Type {
	g.each(t.Term, types.Members(want), func(got, member types.Type) { g.subsume(got, member, t) })
	return want
}

// operation is C-Const, applied to all the operands.
func (g *generator) operation(t *core.Operation) types.Type {
	scheme := []types.Type{written.Result(t.Op, t)}
	for i := range t.Args {
		scheme = append(scheme, written.Operand(t.Op.Operand(i).Type, t))
	}
	s := g.renaming(scheme...)
	for i, arg := range t.Args {
		rule := "C-Con"
		switch role := t.Op.Operand(i).Role; {
		case role == core.Condition, role == core.LoneBranch:
			rule = "C-If"
		case role == core.Branch:
			rule = "C-Branch"
		case t.Op.Repeats:
			rule = "C-List"
		}
		g.below(rule, g.term(arg), s.Apply(scheme[i+1]), arg)
	}
	return s.Apply(scheme[0])
}

func (g *generator) name(v *core.Var) types.Type {
	switch n := g.scope[v.Binder]; {
	case v.Binder.Scheme != nil: // C-Const
		scheme := written.Clean(v.Binder.Scheme.Type, v)
		return g.oneOf(g.renaming(scheme).Apply(scheme))
	case n == nil:
		return g.use(g.free(v.Binder.Name))
	case n.signature != nil:
		return g.instanceOfSignature(n.signature)
	case n.annotation != nil: // C-Var1
		i := g.choose(len(n.annotation))
		g.uses = append(g.uses, use{n, token(i)})
		return g.annotation(n.annotation[i], n.wildcards)
	case n.typings != nil:
		return g.copyOf(n, v)
	case n.part != nil && n.part.generic:
		return g.instanceOf(n, v)
	default: // C-Var2
		return g.use(n)
	}
}

func token(index int) types.Type { return &types.Con{Name: "#" + strconv.Itoa(index)} }

// enter brings names into scope. They need not leave it, since the core has resolved their uses.
func (g *generator) enter(names ...*name) {
	for _, n := range names {
		g.scope[n.binder] = n
	}
}

func newName(b *core.Binder) *name {
	if b == nil {
		return &name{}
	}
	return &name{text: b.Name, binder: b}
}

func (g *generator) lambda(t *core.Lambda) types.Type {
	binder, annotation, ok := written.Parameterised(t)
	if !ok {
		return g.destructuring(t)
	}
	n, since := newName(binder), len(g.uses)
	var vars []types.Var
	if annotation != nil {
		n.annotation, n.wildcards = types.Members(written.Parameter(annotation.Type.Type, annotation)), map[types.Var]*name{}
		vars = types.FreeVars(n.annotation...)
		for _, v := range vars {
			n.wildcards[v] = &name{text: v.Name}
		}
	}
	g.enter(n)
	result := g.term(t.Cases[0].Body)
	domain := g.domain(n, g.take(n, since))
	for _, v := range vars {
		uses := g.take(n.wildcards[v], since)
		for _, use := range uses {
			g.equal("C-Ann", uses[0], use, t)
		}
	}
	return types.Func(domain, result)
}

// domain returns the type of a parameter that has been used at the given members.
func (g *generator) domain(n *name, members []types.Type) types.Type {
	switch {
	case n.annotation != nil && members == nil: // C-Abs:2, with a derivation for each member
		return g.annotation(g.oneOf(types.Intersect(n.annotation...)), n.wildcards)
	case n.annotation != nil: // C-Abs:1
		var used []types.Type
		for i, member := range n.annotation {
			g.Spend(len(members))
			if slices.ContainsFunc(members, func(m types.Type) bool { return written.SameHead(m, token(i)) }) {
				used = append(used, member)
			}
		}
		return g.annotation(types.Intersect(used...), n.wildcards)
	case members == nil: // C-Abs2
		return g.fresh()
	}
	return types.Intersect(members...) // C-Abs1
}

// subsume asks for got ≲ want, with a derivation for each way that the members
// of got's domains can pick members of want's.
func (g *generator) subsume(got, want types.Type, at term.Node) {
	for !written.Simple(want) {
		g.Spend(16)
		arrow, wanted := g.match(got, anyArrow, at), written.Parts(want)
		for _, member := range types.Members(arrow[0]) {
			g.below("C-Ann", g.oneOf(wanted[0]), member, at)
		}
		got, want = arrow[1], wanted[1]
	}
	g.below("C-Ann", got, want, at)
}
