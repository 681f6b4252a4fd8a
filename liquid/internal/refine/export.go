package refine

// Turning a Type back into the syntax that users read. Each conjunct of a
// predicate goes to the last parameter that it mentions, and there to the smallest
// part that has all its variables. One that no syntax can state is left out, which
// happens only in the types of a proof: say, that an element is less than the
// length of its own list.

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Exporter names the variables of the types that it exports. A variable of
// the context keeps its name from one type to the next.
type Exporter struct {
	// Static gives the type to show for a [Static] parameter.
	Static func(Static) types.Type
	// Datatype, if not nil, gives the declared types, whose constructors can then be shown.
	Datatype func(name string) *Datatype
	// Terse leaves out that a length is not negative.
	Terse bool

	free  map[string]string
	taken map[string]bool
}

// TopMark ends the name of a variable that is shown as just the top-level name before it.
const TopMark = ContextMark + "top"

// Fork returns an exporter that has e's names, and whose new names e will not have.
func (e *Exporter) Fork() *Exporter {
	fork := *e
	fork.free, fork.taken = maps.Clone(e.free), maps.Clone(e.taken)
	return &fork
}

// shown has the binders in scope, and the names that they are written with. No binder
// hides another, so taking them out ends a scope.
type shown struct {
	parts map[string]Part
	names map[string]bool
}

// add puts the binders of v in scope, as the parts of a name.
func (in shown) add(v Value, name string) (undo func()) {
	for _, part := range PartsOf(v, name) {
		for _, b := range Bound(part.Value) {
			in.parts[b.Name()] = part
		}
	}
	return func() {
		for _, b := range Bound(v) {
			delete(in.parts, b.Name())
		}
	}
}

// Type returns t in the user's syntax.
func (e *Exporter) Type(t Type) types.Type {
	Mapper(func(p *smt.Term) *smt.Term { e.Formula(p); return p }).Type(t) // reserves the free names
	return e.typ(t, shown{map[string]Part{}, map[string]bool{}})
}

// Formula returns p with the context's variables under readable names.
func (e *Exporter) Formula(p *smt.Term) *smt.Term {
	return smt.Substitute(ShowReadings(p), func(v *smt.Term) *smt.Term {
		if Marked(v.Name(), BinderMark) {
			return nil
		}
		return smt.Var(e.name(v.Name()), v.Sort())
	})
}

// name returns what a variable of the context, or a constant, is called.
func (e *Exporter) name(variable string) string {
	if e.free == nil {
		e.free, e.taken = map[string]string{}, map[string]bool{}
	}
	if e.free[variable] == "" {
		name, exact := strings.CutSuffix(variable, TopMark)
		if constant, ok := constantName(variable); ok {
			name, exact = Hint(constant), true
		}
		if !exact {
			name = e.unused(Hint(variable), nil)
		}
		e.free[variable], e.taken[name] = name, true
	}
	return e.free[variable]
}

// Reserve keeps a name from the variables that e has yet to name.
func (e *Exporter) Reserve(name string) { e.name(name + TopMark) }

// ShowReadings returns p with the lengths of strings as they are written, and with
// plain names for measures and the other functions of keys.
func ShowReadings(p *smt.Term) *smt.Term {
	return logic.Rewrite(p, func(t *smt.Term) *smt.Term {
		if name := Hint(strings.TrimPrefix(t.Name(), ConstantMark)); name != t.Name() && t.Op() == smt.OpApply {
			return smt.Apply(name, t.Sort(), t.Args()...)
		}
		return nil
	})
}

func (e *Exporter) unused(hint string, bound map[string]bool) string {
	odd := func(r rune) bool {
		return !(r == '_' || r == '\'' || r > '~' || r >= '0' && r <= '9' || r|32 >= 'a' && r|32 <= 'z')
	}
	if hint = strings.ReplaceAll(hint, ".", "_"); hint == "" || hint[0] >= 'A' && hint[0] <= 'Z' || strings.ContainsFunc(hint, odd) {
		hint = "x"
	}
	name, first := hint, 1
	if used := len(e.taken) + len(bound); used > 100 { // counting up each time would be quadratic
		first = used
	}
	for i := first; e.taken[name] || bound[name] || name == term.ValueVar; i++ {
		name = hint + strconv.Itoa(i)
	}
	return name
}

func (e *Exporter) typ(t Type, in shown) types.Type {
	return e.refined(t.Value, logic.Conjuncts(t.Pred), in)
}

// distribute gives each conjunct to the last of the values that it mentions, or to the
// last of all if it mentions none. If alone is set, one that mentions several is left over.
func distribute(conjuncts []*smt.Term, vs []Value, alone bool) (each [][]*smt.Term, rest []*smt.Term) {
	each = make([][]*smt.Term, len(vs))
	if len(conjuncts) == 0 || len(vs) == 0 {
		return each, conjuncts
	}
	places := map[string]int{}
	for i, v := range vs {
		for _, b := range Bound(v) {
			places[b.Name()] = i
		}
	}
	for _, p := range conjuncts {
		var mentioned []int
		for _, v := range smt.Vars(p) {
			if i, ok := places[v.Name()]; ok {
				mentioned = append(mentioned, i)
			}
		}
		switch {
		case len(mentioned) == 0 && !alone:
			each[len(vs)-1] = append(each[len(vs)-1], p)
		case len(mentioned) == 0 || alone && slices.Min(mentioned) < slices.Max(mentioned):
			rest = append(rest, p)
		default:
			each[slices.Max(mentioned)] = append(each[slices.Max(mentioned)], p)
		}
	}
	return each, rest
}

// refined returns the type of v where the conjuncts hold.
func (e *Exporter) refined(v Value, conjuncts []*smt.Term, in shown) types.Type {
	var base types.Type
	if t, ok := v.(*Tuple); ok {
		own := make([][]*smt.Term, len(t.Elems))
		if t.Record == nil || t.Record.Name == "" { // a declared record does not show its fields
			own, conjuncts = distribute(conjuncts, t.Elems, true)
		}
		elems := make([]types.Type, len(t.Elems))
		for i, elem := range t.Elems {
			elems[i] = e.refined(elem, own[i], in)
		}
		base = t.Record.typ(elems)
	} else {
		base = e.value(v, in)
	}
	if len(conjuncts) == 0 {
		return base
	}
	defer in.add(v, term.ValueVar)()
	var stated []*smt.Term
	for _, p := range conjuncts {
		q := e.state(p, in)
		if q != nil && !logic.IsTrue(q) && !(e.Terse && isLengthBound(q)) {
			stated = append(stated, q)
		}
	}
	if len(stated) == 0 {
		return base
	}
	return &types.Refined{Name: term.ValueVar, Base: base, Predicate: smt.And(stated...)}
}

func isLengthBound(p *smt.Term) bool {
	return p.Op() == smt.OpGe && p.Args()[0].Name() == types.Len && p.Args()[0].Op() == smt.OpApply && smt.Equal(p.Args()[1], smt.Int(0))
}

// state returns p as a user would write it, or nil if none could.
func (e *Exporter) state(p *smt.Term, in shown) *smt.Term {
	done := map[*smt.Term]*smt.Term{}
	var visit func(t *smt.Term) *smt.Term
	visit = func(t *smt.Term) *smt.Term {
		if u, ok := done[t]; ok {
			return u
		}
		if part, ok := in.parts[t.Name()]; ok && t.Op() == smt.OpVar {
			return part.written(t)
		}
		if u, ok := e.constructors(t, in); ok {
			return u
		}
		args := each(t.Args(), visit)
		switch done[t] = nil; {
		case slices.Contains(args, nil):
		case t.Op() == smt.OpVar:
			if !Marked(t.Name(), BinderMark) {
				done[t] = smt.Var(e.name(t.Name()), t.Sort())
			}
		case t.Name() == lengthName:
			done[t] = smt.Apply(types.Len, smt.IntSort, args...)
		case t.Op() != smt.OpApply:
			done[t] = t.WithArgs(args...)
		case !strings.HasPrefix(t.Name(), ConstantMark):
			done[t] = smt.Apply(Hint(t.Name()), t.Sort(), args...)
		}
		return done[t]
	}
	return visit(p)
}

// CanState reports whether p can be shown, in the scope of the given values.
func (e *Exporter) CanState(p *smt.Term, vs ...Value) bool {
	in := shown{parts: map[string]Part{}}
	for _, v := range vs {
		in.add(v, term.ValueVar)
	}
	return e.state(p, in) != nil
}

// constructors reports whether p compares a variant's tag with a number. If so it
// returns that as a test for constructors, or nil if it takes some with fields and
// leaves out others.
func (e *Exporter) constructors(p *smt.Term, in shown) (*smt.Term, bool) {
	if _, comparison := logic.Opposite(p.Op()); !comparison || e.Datatype == nil || p.Depth() > 4 {
		return nil, false
	}
	vars := smt.Vars(p)
	if len(vars) != 1 {
		return nil, false
	}
	part := in.parts[vars[0].Name()]
	b, ok := part.Value.(*Base)
	if !ok || b.Variable || e.Datatype(b.Name) == nil || len(e.Datatype(b.Name).Constructors) == 0 {
		return nil, false
	}
	d, tag := e.Datatype(b.Name), Tag(b.Term)
	if d.Enumeration() {
		tag = b.Term
	}
	var admitted, excluded []*smt.Term
	admitsFields, excludesFields := d.Open, d.Open
	for _, c := range d.Constructors {
		holds := logic.Rewrite(p, func(t *smt.Term) *smt.Term {
			if smt.Equal(t, tag) {
				return smt.Int(int64(c.Tag))
			}
			return nil
		})
		switch name := smt.Var(c.Name, smt.IntSort); {
		case logic.IsTrue(holds):
			admitted, admitsFields = append(admitted, smt.Eq(part.Path, name)), admitsFields || len(c.Fields) > 0
		case logic.IsFalse(holds):
			excluded, excludesFields = append(excluded, smt.Ne(part.Path, name)), excludesFields || len(c.Fields) > 0
		default:
			return nil, false
		}
	}
	switch {
	case !admitsFields && (excludesFields || len(admitted) <= len(excluded)):
		return logic.Or(admitted...), true
	case !excludesFields:
		return logic.And(excluded...), true
	}
	return nil, true
}

func (e *Exporter) value(v Value, in shown) types.Type {
	switch v := v.(type) {
	case *Base:
		if v.Variable {
			return &types.Var{Name: Hint(v.Name)}
		}
		return &types.Con{Name: v.Name, Args: each(v.Args, func(a Type) types.Type { return e.typ(a, in) })}
	case *List:
		return types.List(e.typ(v.Elem, in))
	case *Fun:
		return types.Intersect(each(v.Arms, func(a Arm) types.Type { return e.arm(a, in) })...)
	case Static:
		return e.Static(v)
	}
	return &types.Refined{Name: term.ValueVar, Base: &types.Var{Name: "z"}, Predicate: smt.Bool(false)}
}

// arm names a parameter if the user did, or if a later refinement needs it.
func (e *Exporter) arm(a Arm, in shown) types.Type {
	own, _ := distribute(logic.Conjuncts(a.Pre), a.Params, false)
	arrows := make([]*types.Arrow, len(a.Params))
	for i, v := range a.Params {
		arrows[i] = &types.Arrow{Domain: e.refined(v, own[i], in)}
		if len(Binders(v)) > 0 {
			name := parameterName(v)
			if _, isTuple := v.(*Tuple); isTuple && name == "" {
				name = "p"
			}
			name = e.unused(name, in.names)
			arrows[i].Param, in.names[name] = name, true
			defer delete(in.names, name)
			defer in.add(v, name)()
		}
	}
	t := e.typ(a.Result, in)
	var raised []string
	for _, r := range a.Raises {
		if !logic.IsFalse(r.Type.Pred) {
			raised = append(raised, cmp.Or(r.Exception, "_"))
		}
	}
	if len(raised) > 0 {
		t = &types.Raises{Type: t, Exceptions: raised}
	}
	for i, arrow := range slices.Backward(arrows) {
		if arrow.Result = t; arrow.Param != "" && parameterName(a.Params[i]) == "" && !mentions(t, arrow.Param) {
			arrow.Param = ""
		}
		t = arrow
	}
	return t
}

// parameterName returns the user's name for a whole value, or "". The hints of the
// parts of a tuple r are r.1 and so on.
func parameterName(v Value) string {
	name, _, isPart := strings.Cut(Hint(Binders(v)[0].Name()), ".")
	if _, isTuple := v.(*Tuple); isTuple != isPart {
		return ""
	}
	return name
}

func mentions(t types.Type, name string) bool {
	if r, ok := t.(*types.Refined); ok && logic.Contains(r.Predicate, func(v *smt.Term) bool { return v.Op() == smt.OpVar && v.Name() == name }) {
		return true
	}
	return slices.ContainsFunc(WrittenParts(t), func(t types.Type) bool { return mentions(t, name) })
}

// Readable returns a written type without the marks that tell apart the names in the
// predicates of its abbreviations.
func Readable(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Con:
		return &types.Con{Name: t.Name, Args: each(t.Args, Readable)}
	case *types.Arrow:
		return &types.Arrow{Param: t.Param, Domain: Readable(t.Domain), Result: Readable(t.Result)}
	case *types.Intersection:
		return &types.Intersection{Members: each(t.Members, Readable)}
	case *types.Raises:
		return &types.Raises{Type: Readable(t.Type), Exceptions: t.Exceptions}
	case *types.Record:
		return &types.Record{Row: t.Row, Fields: each(t.Fields, func(f types.Field) types.Field {
			f.Type = Readable(f.Type)
			return f
		})}
	case *types.Refined:
		return &types.Refined{Name: t.Name, Base: Readable(t.Base), Predicate: logic.Rewrite(t.Predicate, func(p *smt.Term) *smt.Term {
			if !Marked(p.Name(), ContextMark) {
				return nil
			}
			return smt.Apply(Hint(p.Name()), p.Sort(), p.Args()...)
		})}
	}
	return t
}
