package liquid

// Every refinement that the user wrote must be well formed, whether or not a
// derivation ever reaches it. Shapes are enough to tell. The same walk refuses
// the types that are too deep to refine.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type formChecker struct {
	refine.Reader
	info  *shape.Info
	depth map[types.Type]int
	seen  map[*core.Binder]bool // the host's primitives so far
}

// wellFormed checks the declarations that are not yet faulty, and adds to those. It
// reports whether the others can be typed, whatever the errors.
func wellFormed(b *budget.Budget, s shaped) (errs term.ErrorList, partly bool) {
	c := &formChecker{refine.NewReader(b, s.program), s.info, map[types.Type]int{}, map[*core.Binder]bool{}}
	c.Call = s.theory.Call
	// In the order of the source, each finds those that it mentions already worked out.
	for _, d := range slices.SortedFunc(maps.Values(s.program.Types), func(a, b *core.Data) int {
		return cmp.Or(cmp.Compare(a.Start.Line, b.Start.Line), cmp.Compare(a.Start.Column, b.Start.Column), cmp.Compare(a.Name, b.Name))
	}) {
		if err := b.Try(func() { c.datatype(d) }); err != nil {
			return term.ErrorList{err}, false
		}
	}
	for _, decl := range s.program.Decls {
		if decl.Library || s.faulty[decl] {
			continue
		}
		err := b.Try(func() { c.decl(decl) })
		if err == nil {
			continue
		}
		errs, s.faulty[decl], s.blamed[err] = append(errs, err), true, decl
		if err.Cause != nil || b.Spent() > b.Limits.Steps {
			return errs, false
		}
	}
	return errs, true
}

func (c *formChecker) datatype(d *core.Data) {
	c.Budget.At = d.Span
	c.declare(d.Names)
	for _, constructor := range c.Datatype(d.Name).Constructors {
		if constructor.Refined {
			c.written(&core.Annotation{Span: d.Span, Type: &types.Con{Name: types.TupleName, Args: constructor.Fields}, Names: d.Names})
		}
	}
}

func (c *formChecker) decl(d *core.Decl) {
	if d.Binder != nil {
		c.written(d.Binder.Scheme)
	}
	c.bindings(d.Bindings)
	for _, b := range d.Bindings {
		core.Inspect(b.Value, func(t core.Term) bool {
			c.term(t)
			return true
		})
	}
}

// shallow requires that a type is not too deep to refine, and returns its depth.
// Each level's refinement is in the scope of all those above it, so the work on
// a type goes with the square of that.
func (c *formChecker) shallow(t types.Type, above int, at term.Span) int {
	depth, known := c.depth[t]
	if most := c.Budget.Limits.TypeSize; (above+depth)*(above+depth) > most {
		err := budget.Exceeded(at, "TypeSize", most)
		err.Message += ": the liquid engine counts the square of a type's depth"
		budget.Abort(err)
	}
	if known {
		return depth
	}
	for _, part := range refine.WrittenParts(t) {
		depth = max(depth, 1+c.shallow(part, above+1, at))
	}
	c.depth[t] = depth
	return depth
}

// declare gives each of the program's names that predicates mention some value of its shape.
func (c *formChecker) declare(names map[string]*core.Binder) {
	for _, b := range names {
		shape := c.info.TypeOfBinder(b)
		if b.Kind == core.External {
			shape = types.Erase(b.Scheme.Type)
		}
		if v, ok := shape.(*types.Var); ok {
			c.Top = c.Top.With(b, c.Variable(v.Name, b.Name).Value)
		} else if shape != nil {
			c.Top = c.Top.With(b, c.Unrefined(shape, b.Name).Value)
		}
	}
}

// written checks the types that one name or term must have.
func (c *formChecker) written(all ...*core.Annotation) {
	for _, a := range all {
		c.shallow(a.Type, 0, a.Span)
		c.declare(a.Names)
	}
	if slices.ContainsFunc(all, func(a *core.Annotation) bool { return refine.HasRefinement(a.Type) }) {
		c.Annotation(c.Top, all...)
	}
}

// annotation checks the type of a term or pattern, whose variables stand for parts of its shape.
func (c *formChecker) annotation(n term.Node, a core.Annotation) {
	c.shallow(a.Type, 0, a.Span)
	if refine.HasRefinement(a.Type) {
		found, s := map[string]types.Type{}, types.Substitution{}
		refine.MatchShape(c.Budget, types.Members(types.Erase(a.Type))[0], c.info.TypeOf(n), found)
		for name, shape := range found {
			s[types.Var{Name: name}] = shape
		}
		a.Type = s.Apply(a.Type)
	}
	c.written(&a)
}

// term checks a term, but not those inside it.
func (c *formChecker) term(t core.Term) {
	c.Budget.Spend(1)
	c.shallow(c.info.TypeOf(t), 0, t.Location())
	var cases []*core.Case
	switch t := t.(type) {
	case *core.Var:
		if b := t.Binder; b.Kind == core.Host && !c.seen[b] {
			c.seen[b] = true
			c.written(&core.Annotation{Span: term.Span{File: b.Name}, Type: b.Scheme.Type})
		}
	case *core.Annotated:
		returned := *t.Type
		if raises, ok := returned.Type.(*types.Raises); ok {
			returned.Type = raises.Type
		}
		c.annotation(t, returned)
	case *core.Let:
		c.bindings(t.Bindings)
	case *core.Lambda:
		cases = t.Cases
	case *core.Match:
		cases = t.Cases
	case *core.Handle:
		cases = slices.Concat(t.Returns, t.Handlers)
	case *core.App, *core.Operation:
	default:
		budget.Abort(core.Unknown(t))
	}
	for _, k := range cases {
		c.pattern(k.Pattern)
	}
}

func (c *formChecker) bindings(bindings []*core.Binding) {
	for _, b := range bindings {
		for _, name := range b.Binders {
			c.written(name.Signatures...)
		}
		c.pattern(b.Pattern)
	}
}

func (c *formChecker) pattern(p core.Pattern) {
	c.Budget.Enter()
	defer c.Budget.Leave()
	c.shallow(c.info.TypeOf(p), 0, p.Location())
	var parts []core.Pattern
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern != nil {
			parts = []core.Pattern{p.Pattern}
		}
	case *core.AnnotatedPattern:
		c.annotation(p, *p.Type)
		parts = []core.Pattern{p.Pattern}
	case *core.OrPattern:
		parts = []core.Pattern{p.Left, p.Right}
	case *core.OpPattern:
		parts = p.Args
	default:
		budget.Abort(core.Unknown(p))
	}
	for _, part := range parts {
		c.pattern(part)
	}
}
