// Cast insertion. Each term is made to have exactly its run-time type, and is cast
// wherever another is needed. Since every value that is taken apart is first cast
// to the form that is expected, the result cannot get stuck. The casts are found on
// the core, and put around the surface terms that it explains (rewrite.go).

package cast

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/infer"
	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Cast is one conversion of the value of Source.
type Cast struct {
	Source   term.Term
	From, To types.Type
	// Members is an intersection, of which the value must have a member.
	Members  types.Type
	Compares bool
	// primitive is set if the value comes from outside, where it has those members
	// and not From.
	primitive bool
	// mixed is set if an or-pattern bound the value, at a type that may be more
	// precise than From. Nothing then guards it but this cast, which is never undone.
	mixed bool
}

// A Plan is the casts of a program.
type Plan struct {
	*universe
	program *core.Program
	hosts   map[string]HostType

	terms, shapes, members []types.Type // by ID
	bound                  map[*core.Binder]types.Type
	mixed                  map[*core.Binder]bool   // those that or-patterns bind at several types
	casts                  map[term.Term][]Cast    // innermost first
	calls                  map[term.Term]*core.App // for && and ||, where the program defines them
}

// NewPlan returns a plan with no casts. Its methods spend b, and may abort.
func NewPlan(b *budget.Budget, p *core.Program, hosts map[string]HostType) *Plan {
	return &Plan{universe: newUniverse(b), program: p, hosts: hosts}
}

// Insert finds the casts that the program needs.
func (p *Plan) Insert() {
	notes := infer.Blurred(p.Budget, p.program)
	table := func(notes []infer.Note) []types.Type {
		all := make([]types.Type, p.program.Nodes)
		for _, n := range notes {
			all[n.ID] = p.join(all[n.ID], p.lower(n.Type))
		}
		return all
	}
	p.terms, p.shapes, p.members = table(notes.Terms), table(notes.Shapes), make([]types.Type, p.program.Nodes)
	for _, n := range notes.Members {
		p.members[n.ID] = n.Type
	}
	p.bound, p.casts, p.calls = map[*core.Binder]types.Type{}, map[term.Term][]Cast{}, map[term.Term]*core.App{}
	p.mixed = map[*core.Binder]bool{}
	for _, d := range p.program.Decls {
		p.At = d.Source.Location()
		p.bindings(d.Rec, d.Bindings)
	}
}

// Narrow gives a bare expression of the program one of its types.
func (p *Plan) Narrow(d *core.Decl, t types.Type) {
	if b := d.Bindings[0]; p.casts != nil {
		p.cast(b.Value, p.bound[b.Binders[0]], p.lower(t))
		p.bound[b.Binders[0]] = p.lower(t)
	}
}

func (p *Plan) add(t core.Term, c Cast) {
	for a, ok := t.(*core.Annotated); ok && a.Implicit; a, ok = t.(*core.Annotated) {
		t = a.Term
	}
	p.Spend(16)
	c.Source = t.Base().Source
	p.casts[c.Source] = append(p.casts[c.Source], c)
}

func (p *Plan) cast(t core.Term, from, to types.Type) {
	if from != to {
		p.add(t, Cast{From: from, To: to})
	}
}

// as gives t a run-time type that is not its own.
func (p *Plan) as(t core.Term, want types.Type) { p.cast(t, p.term(t), want) }

// term gives t its own run-time type, which it returns.
func (p *Plan) term(t core.Term) types.Type {
	p.Spend(8)
	typ := p.terms[t.Base().ID]
	switch t := t.(type) {
	case *core.Var:
		p.name(t, typ)
	case *core.Lambda:
		own := p.lambda(t)
		p.checkParameter(t, own)
		p.cast(t, own, typ)
	case *core.App:
		p.apply(t, typ)
	case *core.Let:
		p.bindings(t.Rec, t.Bindings)
		p.as(t.Body, typ)
	case *core.Match:
		p.as(t.Subject, p.cases(t.Cases, typ))
	case *core.Handle:
		returned := typ
		if len(t.Returns) > 0 {
			returned = p.cases(t.Returns, typ)
		}
		p.as(t.Body, returned)
		p.cases(t.Handlers, typ)
	case *core.Annotated:
		p.as(t.Term, typ)
		p.choose(t, typ, false)
	case *core.Operation:
		p.operation(t, typ)
	default:
		budget.Abort(core.Unknown(t))
	}
	return typ
}

func (p *Plan) apply(t *core.App, typ types.Type) {
	own := p.term(t.Func)
	arrow, ok := own.(*types.Arrow)
	if !ok {
		arrow = p.own(types.Func(dyn, dyn)).(*types.Arrow)
	}
	p.cast(t.Func, own, arrow)
	p.as(t.Arg, arrow.Domain)
	p.cast(t, arrow.Result, typ)
	if _, ok := t.Source.(*term.App); !ok {
		p.calls[t.Source] = t
	}
}

func (p *Plan) operation(t *core.Operation, typ types.Type) {
	in, result := instance{}, written.Result(t.Op, t.Source)
	p.read(in, result, typ)
	for i, arg := range t.Args {
		own, operand := p.term(arg), written.Operand(t.Op.Operand(i).Type, t.Source)
		if !t.Op.Repeats && t.Op.Operand(i).Role == core.Subject {
			p.read(in, operand, own)
		}
		p.cast(arg, own, p.instantiate(in, operand))
	}
	p.cast(t, p.instantiate(in, result), typ)
}

// choose leaves to the run the choice among t's members, if it has several.
func (p *Plan) choose(t core.Term, typ types.Type, primitive bool) {
	if members := p.members[t.Base().ID]; members != nil && (primitive || !slices.Contains(types.Members(members), dyn)) {
		p.add(t, Cast{From: typ, To: typ, Members: members, primitive: primitive})
	}
}

var comparisons = []string{"=", "<>", "==", "!=", "<", "<=", ">", ">=", "min", "max", "compare"}

func (p *Plan) name(v *core.Var, typ types.Type) {
	b := v.Binder
	switch {
	case p.mixed[b] && p.bound[b] != typ:
		p.add(v, Cast{From: p.bound[b], To: typ, mixed: true})
	case p.bound[b] != nil:
		p.cast(v, p.bound[b], typ)
		p.choose(v, typ, false)
	case p.members[v.ID] != nil:
		p.choose(v, typ, true)
	case b.Kind == core.Host || b.Kind == core.External:
		p.cast(v, p.primitive(written.Clean(b.Scheme.Type, v.Source), typ), typ)
	case b.Scheme != nil && slices.Contains(comparisons, b.Name) && p.inexact[typ]:
		p.add(v, Cast{From: typ, To: typ, Compares: true})
	}
}

// primitive returns the type to which a host's primitive can be trusted, where it
// is used at typ. No cast has checked what is inside an opaque value, so whatever
// the primitive may have taken out of one is dyn.
func (p *Plan) primitive(scheme, typ types.Type) types.Type {
	sealed := func(t *types.Con) bool { return len(t.Args) > 0 && p.isOpaque(t) && p.hosts[t.Name].Convert == nil }
	if !written.Simple(scheme) || !p.mentions(scheme, sealed) {
		return typ
	}
	in := instance{}
	p.read(in, scheme, typ)
	for v, t := range in {
		// As a dyn, an opaque value would be tagged, which the host does not expect.
		if !p.mentions(t, func(t *types.Con) bool { return p.isOpaque(t) && p.hosts[t.Name].Has == nil }) {
			delete(in, v)
		}
	}
	return p.instantiate(in, scheme)
}

func (p *Plan) isOpaque(t *types.Con) bool {
	d := p.program.Types[t.Name]
	return d != nil && d.Builtin == "" && d.Constructors == nil && d.Fields == nil
}

func (p *Plan) mentions(t types.Type, is func(*types.Con) bool) bool {
	p.Spend(1)
	con, ok := t.(*types.Con)
	return ok && is(con) || slices.ContainsFunc(written.Parts(t), func(part types.Type) bool { return p.mentions(part, is) })
}

// ownType returns that of a function before any cast around it.
func (p *Plan) ownType(t *core.Lambda) *types.Arrow {
	arrow := p.terms[t.ID].(*types.Arrow)
	if shape := p.shapes[t.Cases[0].Pattern.Base().ID]; shape != nil {
		return p.own(types.Func(shape, arrow.Result)).(*types.Arrow)
	}
	return arrow
}

// checkParameter makes a function blame an argument that has no member of its annotation.
func (p *Plan) checkParameter(t *core.Lambda, own *types.Arrow) {
	_, annotation, ok := written.Parameterised(t)
	if !ok || annotation == nil {
		return
	}
	var members []types.Type
	for _, m := range types.Members(written.Parameter(annotation.Type.Type, annotation)) {
		members = append(members, types.Func(m, own.Result))
	}
	if len(members) > 1 && !slices.ContainsFunc(members, func(m types.Type) bool { return p.lower(m) == own }) {
		p.add(t, Cast{From: own, To: own, Members: types.Intersect(members...)})
	}
}

func (p *Plan) lambda(t *core.Lambda) *types.Arrow {
	arrow := p.ownType(t)
	p.casesOf(t.Cases, arrow.Domain, arrow.Result)
	return arrow
}

// cases returns the type that the subject must have.
func (p *Plan) cases(cases []*core.Case, result types.Type) types.Type {
	subject := p.shapes[cases[0].Pattern.Base().ID]
	p.casesOf(cases, subject, result)
	return subject
}

func (p *Plan) casesOf(cases []*core.Case, subject, result types.Type) {
	for _, c := range cases {
		p.pattern(c.Pattern, subject)
		if c.Guard != nil {
			p.as(c.Guard, p.lower(types.Bool()))
		}
		p.as(c.Body, result)
	}
}

// bindings notes the types of their names. A recursive function must stay a
// function, so it takes no cast: its uses have the types that its annotations give,
// and their casts do the checking.
func (p *Plan) bindings(rec bool, bindings []*core.Binding) {
	var functions []*core.Lambda
	for _, b := range bindings {
		name, value, isName := written.Named(b)
		inner := value
		for a, ok := inner.(*core.Annotated); ok; a, ok = inner.(*core.Annotated) {
			inner = a.Term
		}
		switch f, isFunction := inner.(*core.Lambda); {
		case rec && isFunction:
			p.bound[name], functions = p.ownType(f), append(functions, f)
		case !isName:
			shape := p.shapes[b.Pattern.Base().ID]
			p.as(value, shape)
			p.pattern(b.Pattern, shape)
		case name == nil:
			p.term(value)
		default:
			p.bound[name] = p.signed(name, value)
		}
	}
	for _, f := range functions {
		p.lambda(f)
	}
}

// signed checks data against the signatures of its name, and returns its type.
func (p *Plan) signed(name *core.Binder, value core.Term) types.Type {
	typ := p.term(value)
	for _, signature := range name.Signatures {
		stated := p.lower(written.Clean(signature.Type, signature))
		if _, isFunction := typ.(*types.Arrow); !isFunction {
			p.cast(value, typ, stated)
			typ = stated
		}
	}
	return typ
}

// pattern notes the type of each name. The sides of an or-pattern are joined.
func (p *Plan) pattern(pattern core.Pattern, t types.Type) {
	p.Spend(8)
	switch pattern := pattern.(type) {
	case *core.NamePattern:
		if b := pattern.Binder; b != nil {
			if p.bound[b] != nil && p.bound[b] != t {
				p.mixed[b] = true
			}
			p.bound[b] = p.join(p.bound[b], t)
		}
		if pattern.Pattern != nil {
			p.pattern(pattern.Pattern, t)
		}
	case *core.OrPattern:
		p.pattern(pattern.Left, t)
		p.pattern(pattern.Right, t)
	case *core.AnnotatedPattern:
		p.pattern(pattern.Pattern, t)
	case *core.OpPattern:
		in := instance{}
		p.read(in, written.Result(pattern.Op, pattern.Source), t)
		for i, arg := range pattern.Args {
			p.pattern(arg, p.instantiate(in, written.Field(pattern, i)))
		}
	default:
		budget.Abort(core.Unknown(pattern))
	}
}
