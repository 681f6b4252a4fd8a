// Resolving a written type replaces its names by identities, and expands its
// abbreviations. Expansions share their parts, so the size that the type would
// have when written out is counted as it goes: each part has a weight, which is
// the number of times that it will appear.

package core

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An expansion is a resolved type with its measurements.
type expansion struct {
	Annotation
	size   int
	occurs map[string]int // for each parameter of a declaration
}

// AnyException stands for all exceptions among those that a type raises.
const AnyException = "_"

type resolver struct {
	*lowerer
	expansion
	at term.Node
	// declaration is set where the only type variables are those in occurs, and
	// the names in predicates must not be captured wherever the type is used.
	declaration bool
	bound       map[string]string // the parameters in scope, with their new names
}

// annotation resolves a type that a term, pattern or signature has.
func (l *lowerer) annotation(t types.Type, at term.Node) *Annotation {
	a := l.resolve(t, at)
	if a.mutable {
		l.useState(at)
	}
	return a
}

// resolved returns the annotation for a short type that has nothing to be checked or
// resolved, as long as the program's declarations are out of sight, or else nil.
func (l *lowerer) resolved(t types.Type) *Annotation {
	const short = 32
	room := min(short, l.Budget.Limits.TypeSize, l.Budget.Limits.Depth-2)
	if !isElementary(t, &room) {
		return nil
	}
	l.Spend(short - room)
	a := l.annotations.new()
	a.Type = t
	return a
}

// isElementary reports whether t is made of variables, arrows and the primitive
// types that have no state, and has no more nodes than there is room for.
func isElementary(t types.Type, room *int) bool {
	*room--
	if *room < 0 {
		return false
	}
	switch t := t.(type) {
	case *types.Var:
		return t != nil && t.Name != "" && !t.Sequence
	case *types.Arrow:
		return t != nil && t.Param == "" && isElementary(t.Domain, room) && isElementary(t.Result, room)
	case *types.Con:
		if t == nil {
			return false
		}
		switch t.Name {
		case "int", "bool", "unit", "string":
			return len(t.Args) == 0
		case types.ListName:
			return len(t.Args) == 1 && isElementary(t.Args[0], room)
		}
	}
	return false
}

func (l *lowerer) resolve(t types.Type, at term.Node) *Annotation {
	r := &resolver{lowerer: l, at: at}
	r.Span = at.Location()
	r.Type = r.whole(t)
	return &r.Annotation
}

// declaring returns a resolver for the types in a declaration.
func (l *lowerer) declaring(at term.Node, params []string) *resolver {
	r := &resolver{lowerer: l, at: at, declaration: true}
	for _, name := range params {
		put(&r.occurs, name, 0)
	}
	return r
}

// expand returns what an abbreviation stands for, or nil if it stands for itself.
func (l *lowerer) expand(name *typeName) *expansion {
	if name.expansion == nil && !name.resolving {
		r := l.declaring(name.decl, name.decl.Params)
		name.resolving = true
		r.Type = r.whole(name.decl.Alias)
		name.expansion = &r.expansion
	}
	return name.expansion
}

func (r *resolver) whole(t types.Type) types.Type {
	r.size = 0
	return r.typ(t, 1)
}

func (r *resolver) grow(by int) {
	if r.size += by; r.size > r.Budget.Limits.TypeSize {
		budget.Abort(budget.Exceeded(r.at.Location(), "TypeSize", r.Budget.Limits.TypeSize))
	}
}

// unknown stands for a part that could not be resolved.
func (r *resolver) unknown() types.Type {
	return &types.Var{Name: "_0" + strconv.Itoa(len(r.decl.Errs))}
}

func (r *resolver) typ(t types.Type, weight int) types.Type {
	r.Enter()
	defer r.Leave()
	r.grow(weight)
	inner := func(part types.Type) types.Type { return r.typ(part, weight) }
	switch t := t.(type) {
	case *types.Var:
		return r.variable(t, weight)
	case *types.Con:
		if t.Name != types.TupleName {
			return r.applied(t, weight)
		}
	case *types.Arrow:
		if t.Param != "" {
			arrow := &types.Arrow{Param: t.Param, Domain: inner(t.Domain)}
			if len(r.occurs) > 0 { // an argument of the declared type must not see the parameter
				arrow.Param = r.unique(t.Param, int(r.newID()))
			}
			r.binding(t.Param, arrow.Param, func() { arrow.Result = inner(t.Result) })
			return keep(t, arrow)
		}
	case *types.Refined:
		refined := &types.Refined{Name: t.Name, Base: inner(t.Base)}
		r.binding(t.Name, t.Name, func() { refined.Predicate = r.predicate(t.Predicate, map[*smt.Term]*smt.Term{}) })
		return keep(t, refined)
	case *types.Record:
		if t.Row != nil {
			r.variable(t.Row, weight)
		}
	case *types.Raises:
		raises := &types.Raises{Type: inner(t.Type)}
		for _, name := range t.Exceptions {
			if name == AnyException {
				r.builtins() // the program must have exn
				raises.Exceptions = append(raises.Exceptions, name)
				continue
			}
			switch op := r.constructorNamed(name, r.at); {
			case op == nil:
			case op.Data == nil || !op.Data.Open:
				r.fault(term.UnboundConstructor, r.at, name, "%s is not an exception", name)
			default:
				raises.Exceptions = append(raises.Exceptions, op.Name)
			}
		}
		return raises
	}
	return mapParts(t, inner)
}

// keep returns the old node if the new one is the same.
func keep[T comparable](old, changed *T) *T {
	if *old == *changed {
		return old
	}
	return changed
}

func (r *resolver) variable(v *types.Var, weight int) types.Type {
	if count, ok := r.occurs[v.Name]; ok {
		r.occurs[v.Name] = count + weight
	} else if r.declaration {
		r.fault(term.UnboundType, r.at, v.String(), "the type variable %s is not a parameter of this declaration", v)
	}
	return v
}

func (r *resolver) applied(t *types.Con, weight int) types.Type {
	r.Spend(len(r.scope.layers))
	name, outside := find(r.scope, t.Name, typeNames, 0)
	if outside != "" {
		name = r.outsideType(outside)
	}
	if name == nil {
		r.unbound(term.UnboundType, r.at, t.Name, "the type %s is not declared",
			namesIn(r.scope, typeNames), maps.Keys(r.env.Types), maps.Keys(primitiveTypes), maps.Keys(r.builtins().types))
		return r.unknown()
	}
	params := name.params()
	if len(params) != len(t.Args) {
		r.fault(term.WrongArity, r.at, t.Name, "the type %s takes %s, and is given %d", t.Name, Arguments(len(params)), len(t.Args))
		return r.unknown()
	}
	if d := name.data; d != nil {
		r.mutable = r.mutable || d.Mutable
		con := mapParts(t, func(arg types.Type) types.Type { return r.typ(arg, weight) }).(*types.Con)
		if con.Name != d.Name {
			return &types.Con{Name: d.Name, Args: con.Args}
		}
		return con
	}
	e := r.expand(name)
	if e == nil {
		r.fault(term.CyclicType, r.at, t.Name, "the abbreviation %s would contain itself", t.Name)
		return r.unknown()
	}
	r.grow(weight * (e.size - 1))
	r.mutable = r.mutable || e.mutable
	for key, b := range e.Names {
		put(&r.Names, key, b)
	}
	if len(params) == 0 {
		return e.Type
	}
	r.Spend(nodeCost * e.size)
	s := types.Substitution{}
	for i, param := range params {
		s[types.Var{Name: param}] = r.typ(t.Args[i], weight*e.occurs[param])
	}
	return s.Apply(e.Type)
}

// binding runs f with a name of the type's own in scope.
func (r *resolver) binding(name, renamed string, f func()) {
	hidden := r.bound[name]
	put(&r.bound, name, renamed)
	f()
	r.bound[name] = hidden
}

// unique returns a spelling of name that nothing written can have.
func (*resolver) unique(name string, number int) string { return name + "#" + strconv.Itoa(number) }

// predicate notes what the names in p mean, and returns it with their new spellings.
func (r *resolver) predicate(p *smt.Term, done map[*smt.Term]*smt.Term) *smt.Term {
	if done[p] != nil {
		return done[p]
	}
	r.Enter()
	args := mapSlice(p.Args(), func(arg *smt.Term) *smt.Term { return r.predicate(arg, done) })
	r.Leave()
	name, same := p.Name(), slices.Equal(args, p.Args())
	switch {
	case p.Op() == smt.OpApply:
		name = r.function(name, len(args))
	case p.Op() == smt.OpVar && r.bound[name] != "":
		name = r.bound[name]
	case p.Op() == smt.OpVar:
		name, _ = r.mention(name)
	}
	switch {
	case same && name == p.Name():
		done[p] = p
	case p.Op() == smt.OpVar:
		done[p] = smt.Var(name, p.Sort())
	case p.Op() == smt.OpApply:
		done[p] = smt.Apply(name, p.Sort(), args...)
	default:
		done[p] = p.WithArgs(args...)
	}
	return done[p]
}

// mention adds a name to Names, if it has a binder, and returns its key there.
func (r *resolver) mention(name string) (key string, found bool) {
	b := r.value(name, r.at)
	if b == nil || b.format != nil {
		return name, false
	}
	if r.declaration {
		name = r.unique(name, int(b.ID))
	}
	put(&r.Names, name, b)
	return name, true
}

// function checks the application of a name in a predicate, and returns its new spelling.
func (r *resolver) function(name string, given int) string {
	arity := 1
	if declared := r.env.Functions[name]; declared != nil {
		arity = r.hostFunction(name, declared)
	} else if name == types.Len && r.declaration {
		// It keeps its spelling, and so its meaning.
	} else if key, found := r.mention(name); found && name != types.Len {
		return key
	} else if name != types.Len && !strings.HasPrefix(name, ".") {
		r.unbound(term.UnboundName, r.at, name, "the function %s is not declared for use in predicates", r.valueNames(name), maps.Keys(r.env.Functions))
		return name
	}
	if arity != given {
		r.fault(term.WrongArity, r.at, name, "the function %s takes %s, and is given %d", name, Arguments(arity), given)
	}
	return name
}

// hostFunction checks an uninterpreted function, and returns its arity.
func (r *resolver) hostFunction(name string, declared types.Type) (arity int) {
	r.Enter()
	defer r.Leave()
	t := r.hostType("Functions", name, declared).Type
	for arrow, ok := t.(*types.Arrow); ok; arrow, ok = arrow.Result.(*types.Arrow) {
		if _, higher := arrow.Domain.(*types.Arrow); higher {
			abortIn("Functions", name, term.Errorf(term.SyntaxError, term.Span{}, "a function in a predicate cannot take a function"))
		}
		arity++
	}
	return arity
}

func (l *lowerer) qualifiers(q *term.Qualifiers) *Annotation {
	r := &resolver{lowerer: l, at: q, bound: map[string]string{term.ValueVar: term.ValueVar, term.Placeholder: term.Placeholder}}
	done := map[*smt.Term]*smt.Term{}
	for _, p := range q.Predicates {
		r.predicate(p, done)
	}
	r.Span = q.Span
	return &r.Annotation
}

// mapParts returns t with f applied to each type directly inside it, and t itself
// if that changes none.
func mapParts(t types.Type, f func(types.Type) types.Type) types.Type {
	switch t := t.(type) {
	case *types.Con:
		if args := mapSlice(t.Args, f); !slices.Equal(args, t.Args) {
			return &types.Con{Name: t.Name, Args: args}
		}
	case *types.Intersection:
		if members := mapSlice(t.Members, f); !slices.Equal(members, t.Members) {
			return types.Intersect(members...)
		}
	case *types.Arrow:
		return keep(t, &types.Arrow{Param: t.Param, Domain: f(t.Domain), Result: f(t.Result)})
	case *types.Refined:
		return keep(t, &types.Refined{Name: t.Name, Base: f(t.Base), Predicate: t.Predicate})
	case *types.Record:
		fields := mapSlice(t.Fields, func(field types.Field) types.Field { return types.Field{Label: field.Label, Type: f(field.Type)} })
		if !slices.Equal(fields, t.Fields) {
			return &types.Record{Fields: fields, Row: t.Row}
		}
	case *types.Raises:
		if result := f(t.Type); result != t.Type {
			return &types.Raises{Type: result, Exceptions: t.Exceptions}
		}
	}
	return t
}

// mapSlice returns the images of s under f, and s itself if they are its own elements.
func mapSlice[T comparable](s []T, f func(T) T) []T {
	var images []T
	for i, x := range s {
		y := f(x)
		if images == nil && y != x {
			images = slices.Clone(s)
		}
		if images != nil {
			images[i] = y
		}
	}
	if images == nil {
		return s
	}
	return images
}

// Arguments returns "1 argument", "2 arguments" and so on.
func Arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return strconv.Itoa(n) + " arguments"
}
