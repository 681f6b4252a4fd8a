package kernel

// The values that stand for code, and the rules that apply them.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// A Closure is a function with the frame that it was written in.
type Closure struct {
	refine.Code
	Fn *core.Lambda
	Frame
}

// A Generic is a value with a scheme. Exact, if not nil, may be used too; but not
// instead, if the scheme is a signature, whose preconditions bind callers.
type Generic struct {
	refine.Code
	Scheme *refine.Scheme
	*Derived
	Exact     refine.Value
	Signature bool
	// The shape at which it is used is that of Node in Instance. It has no Node
	// until its name is used.
	Node     term.Node
	Instance *refine.Instance

	written // that gave it the scheme, if any did
}

// Derived is what the derivation of a scheme did that the scheme does not show.
type Derived struct {
	// Compared has the type variables whose values were compared.
	Compared map[string]bool
	// Allocates is set if it may have made state.
	Allocates bool

	// While the scheme is being derived, early has the instances of recursive calls.
	deriving bool
	early    []instance
}

// An instance is a type that a variable of a scheme stands for at a site.
type instance struct {
	name  string
	value refine.Value
	at    Site
}

// A written is a signature or an annotation. For an annotation it has the type as it
// was read, before the derivation chose its variables.
type written struct {
	source *core.Annotation
	read   *refine.Scheme
}

// A Both is a function that has a type, and whose code is known too.
type Both struct {
	refine.Code
	Typed *refine.Fun
	Exact refine.Value

	allocates bool // the derivation of the type may have made state
	written        // that gave it the type, if it has had no argument since
}

// TypeOf returns the type by which the function v is known, if it has one.
func TypeOf(v refine.Value) (refine.Type, bool) {
	switch v := v.(type) {
	case *Generic:
		return v.Scheme.Type, true
	case *Both:
		return TypeOf(v.Typed)
	case *refine.Fun:
		return refine.Plain(v), len(v.Args) == 0
	}
	return refine.Type{}, false
}

// Arity returns how many arguments v takes before it does any work, and 0 if it
// is not a function.
func Arity(v refine.Value) int {
	switch v := v.(type) {
	case *Closure:
		return lambdaArity(v.Fn)
	case *Recursive:
		if v.Group.Fix != nil {
			return max(Arity(v.Group.Fix)-1, 1) - len(v.Args)
		}
		return v.Group.Members[v.Member].arity() - len(v.Args)
	case *Primitive:
		return v.arity - len(v.Args)
	case *refine.Fun:
		return len(v.Arms[0].Params) - len(v.Args)
	case *Generic:
		return Arity(v.Scheme.Type.Value)
	case *Both:
		return min(Arity(v.Typed), Arity(v.Exact))
	case *refine.Choice:
		return min(Arity(v.Then), 1)
	case *Elements:
		return 1
	}
	return 0
}

// lambdaArity counts the functions at the head of t, up to the first place that
// checks or reads something.
func lambdaArity(t core.Term) (n int) {
	for {
		switch fn := t.(type) {
		case *core.Annotated:
			if refine.HasRefinement(fn.Type.Type) {
				return max(n, 1)
			}
			t = fn.Term
		case *core.Lambda:
			if n, t = n+1, fn.Cases[0].Body; fn.ByCases || !inert(fn.Cases[0].Pattern) {
				return n
			}
		default:
			return n
		}
	}
}

// inert reports whether p fits every value, and neither asks nor reads anything of it.
func inert(p core.Pattern) bool {
	switch p := p.(type) {
	case *core.NamePattern:
		return p.Pattern == nil || inert(p.Pattern)
	case *core.AnnotatedPattern:
		return !refine.HasRefinement(p.Type.Type) && inert(p.Pattern)
	case *core.OpPattern:
		_, unit := p.Source.(*term.Unit)
		whole := p.Op.Kind == core.Tuple || p.Op.Kind == core.Record && (p.Op.Data == nil || !p.Op.Data.Mutable)
		return unit || whole && !slices.ContainsFunc(p.Args, func(p core.Pattern) bool { return !inert(p) })
	}
	return false
}

// apply is the rule App.
func (r *Rules) apply(at Site, f, arg refine.Value) refine.Value {
	if f == never || arg == never {
		return never
	}
	return r.resolve(f, func(f refine.Value) refine.Value {
		switch f := f.(type) {
		case *Closure:
			return r.unfold(at, f, arg)
		case *Recursive:
			applied := *f
			if applied.Args = with(f.Args, arg); Arity(&applied) > 0 {
				return &applied
			}
			return r.measured(at, &applied, func() refine.Value { return r.recur(at, &applied) })
		case *Primitive:
			applied := *f
			if applied.Args = with(f.Args, arg); Arity(&applied) > 0 {
				return &applied
			}
			return r.primitive(at, &applied)
		case *Elements:
			return r.element(at, f, r.scalar(arg, refine.IntName))
		case *Generic:
			return r.apply(at, r.use(at, f, arg), arg)
		case *Both:
			return r.applyBoth(at, f, arg)
		}
		fun := as[*refine.Fun](r, f)
		if Arity(fun) > 1 {
			return &refine.Fun{Arms: fun.Arms, Args: with(fun.Args, arg)}
		}
		r.forget()
		if r.Program.Builtin("exn") != nil && r.ReadsInput() {
			r.inputMayFail(nil)
		}
		return r.call(at, fun.Arms, with(fun.Args, arg), nil)
	})
}

// unfold is the rule Unfold.
func (r *Rules) unfold(at Site, f *Closure, arg refine.Value) (result refine.Value) {
	defer r.guide.Descend(at.Duty(Inferred), Calling, 0)()
	if r.Unfolded != nil {
		defer func() { r.Unfolded(f, arg, result) }()
	}
	in := f.calledFrom(at)
	if f.Fn.ByCases {
		return r.exhaustive(in.At(f.Fn), arg, f.Fn.Cases, in)
	}
	if scope, fits := r.bind(f.Fn.Cases[0].Pattern, arg, in); fits {
		return r.synthesize(f.Fn.Cases[0].Body, in.with(scope))
	}
	return never
}

// applyBoth gives two accounts of one call. Once work is done that may make state,
// the functions in the result are known only by their types.
func (r *Rules) applyBoth(at Site, f *Both, arg refine.Value) refine.Value {
	made := r.made
	typed := r.apply(at, f.Typed, arg)
	if typed == never {
		return never
	}
	v := r.narrow(typed, r.apply(at, f.Exact, arg), f.allocates)
	if Arity(f.Exact) > 1 || !f.allocates && r.made == made {
		return v
	}
	r.made, r.Here.known = r.made+1, nil
	return typesOnly(v)
}

func typesOnly(v refine.Value) refine.Value {
	switch v := v.(type) {
	case *Both:
		return v.Typed
	case *refine.Tuple:
		elems := make([]refine.Value, len(v.Elems))
		for i, elem := range v.Elems {
			elems[i] = typesOnly(elem)
		}
		return &refine.Tuple{Elems: elems, Record: v.Record}
	}
	return v
}

// use is the rules Var and Inst, for a name that has a scheme. Where the definition
// compares values of a type variable, the instance must be ordered by its keys.
func (r *Rules) use(at Site, g *Generic, near ...refine.Value) refine.Value {
	step := r.guide.Use(at, g, near...)
	r.require(step.Rule == refine.RuleInst || g.Exact != nil, "a function without code is unfolded")
	if step.Rule == refine.RuleUnfold {
		r.require(!g.Signature, "a signature is bypassed")
		return g.Exact
	}
	instances, t := r.instances(g.Scheme, step), g.Scheme.Type
	for _, name := range g.Scheme.Vars {
		if in := (instance{name, instances[name].Value, at}); g.deriving {
			g.early = append(g.early, in)
		} else if g.Compared[name] {
			r.requireOrder(in)
		}
	}
	if len(instances) > 0 {
		if t = r.stated(r.Instantiate(t, instances)); g.Allocates {
			r.made++
		}
	}
	r.rule("Inst", nil, t)(nil)
	if step.Rule == refine.RuleInstUnfold {
		return r.narrow(r.inhabit(t), g.Exact, g.Allocates)
	}
	return r.inhabit(t)
}

func (r *Rules) requireOrder(in instance) {
	r.oblige(smt.Bool(!r.comparable(in.at, in.value).Unordered()), in.at.Duty(Comparable))
}

// settle checks the instances of recursive calls, now that the derivation is done.
// One may show that another variable is compared.
func (r *Rules) settle(early []instance) {
	for {
		r.Budget.Spend(len(early))
		i := slices.IndexFunc(early, func(in instance) bool { return r.Compared[in.name] })
		if i < 0 {
			return
		}
		r.requireOrder(early[i])
		early = slices.Delete(early, i, i+1)
	}
}

// comparedAmong returns which of the type variables have had their values compared.
func (r *Rules) comparedAmong(vars []string) map[string]bool {
	compared := map[string]bool{}
	for _, name := range vars {
		compared[name] = r.Compared[name]
	}
	return compared
}
