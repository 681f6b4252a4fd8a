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

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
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
		if err := term.Validate(ctx, t, c.Env, c.Limits); err != nil {
			yield(Judgment{}, err)
			return
		}
		g := &generator{Budget: budget.New(ctx, c.Limits), env: c.Env, trace: c.Trace, outer: map[string]*name{}}
		g.At = t.Location()
		for more := true; more; more = g.choices.advance() {
			var j Judgment
			g.supply, g.constraints, g.uses, g.stuck = &supply{prefix: "x"}, nil, nil, false
			if err := g.Try(func() { j = g.judge(t) }); err != nil {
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
	env   *term.Env
	trace func(term.Step)
	outer map[string]*name // free names, and the variables of annotations

	choices     odometer
	stuck       bool // no rule applies, so this run is no derivation
	constraints []Constraint
	uses        []use // the context Γ
}

// A name is an entry of the annotation context A, in a list from the innermost.
type name struct {
	text       string
	outer      *name
	annotation []types.Type
	typings    []letTyping // if let-bound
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
	if g.constraints = append(g.constraints, c); g.trace != nil {
		g.trace(term.Step{Rule: rule, Span: c.Span, Constraint: c.String()})
	}
}

func (g *generator) below(rule string, left, right types.Type, at term.Node) {
	g.add(rule, Constraint{Left: left, Right: right, Span: at.Location()})
}

func (g *generator) equal(rule string, left, right types.Type, at term.Node) {
	g.add(rule, Constraint{left, right, true, at.Location()})
}

func (g *generator) judge(t term.Term) Judgment {
	typing := types.Typing{Type: g.term(t, nil)}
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

// written returns a fresh copy of an annotation, whose variables join Γ.
func (g *generator) written(t types.Type) types.Type {
	s := types.Substitution{}
	for _, v := range types.FreeVars(t) {
		s[v] = g.use(g.free("'" + v.Name))
	}
	return s.Apply(t)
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
		return form.Parts(general)
	case sameHead(t, like):
		return form.Parts(t)
	}
	g.stuck = g.stuck || !isDyn(t)
	return form.Parts(mapParts(like, func(types.Type) types.Type { return types.Dyn{} }))
}

var anyArrow = types.Func(types.Dyn{}, types.Dyn{})

func (g *generator) term(t term.Term, a *name) types.Type {
	if g.Spend(16); g.stuck {
		return types.Dyn{}
	}
	check := func(rule string, sub term.Term, want types.Type) types.Type {
		g.below(rule, g.term(sub, a), want, sub)
		return want
	}
	switch t := t.(type) {
	case *term.Var:
		return g.name(t, a)
	case *term.Lambda:
		return g.lambda(t, a)
	case *term.App: // C-App, and C-App∩
		arrow := g.match(g.term(t.Func, a), anyArrow, t.Func)
		members, rule := types.Members(arrow[0]), "C-App"
		if len(members) > 1 {
			rule = "C-App∩"
		}
		for _, member := range members {
			check(rule, t.Arg, member)
		}
		return arrow[1]
	case *term.Annotated:
		want := g.written(form.Clean(t.Type, t))
		for _, member := range types.Members(want) {
			g.subsume(g.term(t.Term, a), member, t)
		}
		return g.oneOf(want)
	case *term.Let:
		return g.let(t, a)
	case *term.Function:
		domain := g.fresh()
		return types.Func(domain, g.cases(t.Cases, a, subject{typ: domain}))
	case *term.Match:
		return g.cases(t.Cases, a, g.scrutinise(t.Subject, a))
	case *term.If:
		if check("C-If", t.Cond, types.Bool()); t.Else == nil {
			return check("C-If", t.Then, types.Unit())
		}
		return check("C-Branch", t.Else, check("C-Branch", t.Then, g.fresh()))
	case *term.And:
		return check("C-If", t.Right, check("C-If", t.Left, types.Bool()))
	case *term.Or:
		return check("C-If", t.Right, check("C-If", t.Left, types.Bool()))
	case *term.Tuple:
		tuple := &types.Con{Name: types.TupleName}
		for _, elem := range t.Elems {
			tuple.Args = append(tuple.Args, check("C-Con", elem, g.fresh()))
		}
		return tuple
	case *term.List:
		want := g.fresh()
		for _, elem := range t.Elems {
			check("C-List", elem, want)
		}
		return types.List(want)
	case *term.Construct:
		c := form.Constructor(g.env, t.Name, t)
		s := g.renaming(c.Result)
		for i, arg := range t.Args {
			check("C-Con", arg, s.Apply(c.Args[i]))
		}
		return s.Apply(c.Result)
	case *term.Seq:
		g.term(t.First, a)
		return g.term(t.Second, a)
	case *term.Assert:
		if check("C-If", t.Cond, types.Bool()); form.Absurd(t) {
			return g.fresh()
		}
		return types.Unit()
	}
	return form.Literal(t) // C-Const
}

func (g *generator) name(v *term.Var, a *name) types.Type {
	for ; a != nil && a.text != v.Name; a = a.outer {
		g.Spend(1)
	}
	switch scheme := g.env.Primitive(v.Name); {
	case a == nil && scheme != nil: // C-Const
		scheme = form.Clean(scheme, v)
		return g.oneOf(g.renaming(scheme).Apply(scheme))
	case a == nil:
		return g.use(g.free(v.Name))
	case a.annotation != nil: // C-Var1
		i := g.choose(len(a.annotation))
		g.uses = append(g.uses, use{a, token(i)})
		return g.written(a.annotation[i])
	case a.typings != nil:
		return g.copyOf(a, v)
	case a.part != nil && a.part.generic:
		return g.instanceOf(a, v)
	}
	return g.use(a) // C-Var2
}

func token(index int) types.Type { return &types.Con{Name: "#" + strconv.Itoa(index)} }

func (g *generator) lambda(t *term.Lambda, a *name) types.Type {
	n, param, since := &name{outer: a}, t.Param, len(g.uses)
	annotation, isAnnotated := param.(*term.AnnotatedPattern)
	if isAnnotated {
		param = annotation.Pattern
	}
	var ok bool
	if n.text, ok = form.Name(param); !ok {
		return g.destructuring(t, a)
	}
	if isAnnotated {
		n.annotation = types.Members(form.Parameter(annotation.Type, annotation))
	}
	result := g.term(t.Body, n)
	members := g.take(n, since) // C-Abs1
	switch {
	case isAnnotated && members == nil: // C-Abs:2, with a derivation for each member
		return types.Func(g.written(g.oneOf(types.Intersect(n.annotation...))), result)
	case isAnnotated: // C-Abs:1
		var used []types.Type
		for i, member := range n.annotation {
			if g.Spend(len(members)); slices.ContainsFunc(members, func(m types.Type) bool { return sameHead(m, token(i)) }) {
				used = append(used, member)
			}
		}
		return types.Func(g.written(types.Intersect(used...)), result)
	case members == nil: // C-Abs2
		return types.Func(g.fresh(), result)
	}
	return types.Func(types.Intersect(members...), result)
}

// subsume asks for got ≲ want, with a derivation for each way that the members
// of got's domains can pick members of want's.
func (g *generator) subsume(got, want types.Type, at term.Node) {
	for !form.Simple(want) {
		g.Spend(16)
		arrow, wanted := g.match(got, anyArrow, at), form.Parts(want)
		for _, member := range types.Members(arrow[0]) {
			g.below("C-Ann", g.oneOf(wanted[0]), member, at)
		}
		got, want = arrow[1], wanted[1]
	}
	g.below("C-Ann", got, want, at)
}
