// Inference is compositional: the typing of a term is made from those of its
// parts, and nothing flows down but the names in scope. Each use of a parameter
// gets a type of its own, and the lambda intersects them. Every form that the
// papers lack, other than let, acts as a constant whose scheme is instantiated
// at simple types.

package principal

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Walker infers top-level definitions, one at a time.
type Walker struct {
	*unify.Graph
	*program
	rules    Rules
	trace    func(term.Step)
	exporter unify.Exporter
	// horizon is the number of the declaration at hand. It sees those before it.
	horizon int
	// recent caches the primitives that are in sight, by a hash.
	recent [64]*Definition

	// The rest belongs to one attempt at one declaration.
	places     []term.Node
	binders    []binder
	bound      []int32          // the binders in scope, innermost last
	scope      map[string]int32 // those of them after the first few
	free       map[string]int32
	uses       []use
	context    needList
	discharged []unify.Need
	names      []boundName // a stack, shared by the patterns being inferred
	values     slab[value]
	nameLists  slab[boundName]
	needLists  slab[unify.Need]
	stated     unify.Importer
	lets       int
	letUses    map[*term.Let]int
	tainted    bool // a name that has no type has been used
	picker
	blame
	*recorder // nil, unless the steps are being recorded
}

func (p *program) newWalker(ctx context.Context, trace func(term.Step)) *Walker {
	w := &Walker{
		Graph: unify.New(budget.New(ctx, p.limits), &p.symbols), program: p, trace: trace,
		scope: map[string]int32{}, free: map[string]int32{},
	}
	w.stated = unify.Importer{Graph: w.Graph, Variable: w.annotationVariable}
	w.rules = p.engine.Rules(w)
	return w
}

// restart prepares for an attempt at a declaration.
func (w *Walker) restart() {
	w.Reset()
	w.rules.Discard()
	w.places, w.binders, w.uses = append(w.places[:0], &w.At), append(w.binders[:0], binder{}), append(w.uses[:0], use{})
	w.bound, w.names, w.context = w.bound[:0], w.names[:0], needList{}
	w.values, w.nameLists, w.needLists = w.values[:0], w.nameLists[:0], w.needLists[:0]
	if len(w.scope)+len(w.free) > 0 {
		w.scope, w.free = map[string]int32{}, map[string]int32{}
	}
	w.stated.Vars, w.lets, w.letUses, w.tainted = nil, 0, nil, false
	w.overloads, w.overloadedValue, w.made, w.blame = w.overloads[:0], nil, 0, blame{}
	if w.recorder != nil {
		w.recorder.restart()
	}
}

// infer returns the type of t, and adds its context to the current one.
func (w *Walker) infer(t term.Term) (typ unify.Node) {
	w.Enter()
	start := w.recorded()
	switch t := t.(type) {
	case *term.Var:
		typ = w.variable(t)
	case *term.App:
		function := w.infer(t.Func)
		w.place(t)
		typ = w.rules.Apply(t, function)
	case *term.Lambda:
		typ = w.lambda(t)
	case *term.Let:
		typ = w.let(t)
	default:
		typ = w.constant(t)
	}
	if w.recorder != nil {
		w.record(t, typ, start)
	}
	w.Leave()
	return typ
}

func (w *Walker) variable(v *term.Var) unify.Node {
	w.place(v)
	firstUse := len(w.uses)
	var (
		rule string
		typ  unify.Node
	)
	if id := w.inScope(v.Name); id != 0 {
		rule, typ = w.local(id)
	} else if d := w.lookUp(v); d != nil {
		rule, typ = w.global(d)
	} else {
		rule, typ = "T-Var", w.use(w.freeBinder(v.Name))
	}
	if w.recorder != nil {
		w.note(rule, firstUse)
	}
	if !w.Tracing() {
		return typ
	}
	switch rule {
	case "T-Var":
		return w.judge(w.engine.Variable, v, typ)
	case "T-Con":
		return w.judge(w.engine.Constant, v, typ)
	}
	return w.judge(w.engine.Prefix+rule[len("T-"):], v, typ)
}

// local returns the type of a use of a local name, and the rule that gives it.
func (w *Walker) local(id int32) (rule string, typ unify.Node) {
	switch b := &w.binders[id]; b.kind {
	case parameter:
		return "T-Var", w.use(id)
	case monomorphic:
		return "T-Part", b.typ
	case generalised:
		return "T-Part", w.Copy(b.value.names[b.index].template)[0]
	default:
		return "T-Use", w.useValue(b.value, b.index)
	}
}

// lambda is C-Abs1 and C-Abs2, or G-AbsI and G-AbsK.
func (w *Walker) lambda(t *term.Lambda) unify.Node {
	name := ""
	switch p := t.Param.(type) {
	case *term.VarPattern:
		name = p.Name
	case *term.WildPattern:
	default:
		return w.patternLambda(t)
	}
	id, result := w.body(name, t.Body)
	w.place(t)
	uses := w.discharge(id)
	if len(uses) == 0 {
		w.noteBinders("T-AbsK")
		return w.judge(w.engine.UnusedParameter, t, w.Arrow(w.Fresh(w.engine.Unused), result))
	}
	w.noteBinders("T-AbsI", id)
	return w.judge(w.engine.UsedParameter, t, w.Arrow(w.Set(w.typesOf(uses)), result))
}

// body infers t with a parameter in scope. No term can use the empty name.
func (w *Walker) body(name string, t term.Term) (parameter int32, typ unify.Node) {
	scope := len(w.bound)
	parameter = w.bind(binder{name: name})
	typ = w.infer(t)
	w.unbind(scope)
	return parameter, typ
}

// Riders are an engine's own types, which must be copied along with an argument.
type Riders interface {
	// Types returns them, once the argument has been inferred.
	Types() []unify.Node
	// Copied is called with each further copy of them.
	Copied([]unify.Node)
}

// Copies infers t once, and returns n types for it that share no variable of
// its own. The context gets n copies of t's. If riders is nil, t's constraints
// are solved and its typing is simplified before it is copied.
func (w *Walker) Copies(t term.Term, n int, riders Riders) []unify.Node {
	copies := w.Nodes(n)
	if n == 1 {
		copies[0] = w.infer(t)
		return copies
	}
	outer, start := w.open(), w.recorded()
	copies[0] = w.infer(t)
	needs := w.take(w.close(outer))
	var others []unify.Node
	if riders == nil {
		w.rules.Solve()
		needs = w.Simplify(w.Level, needs, copies[:1])
	} else {
		others = riders.Types()
	}
	end := w.recorded()
	frozen := w.freeze(w.Level, needs, copies[0], append(others, w.recordedTypes(start, end)...)...)
	if end == 0 && riders == nil {
		// Each node of each copy is about to be part of the domain or the context.
		w.CheckSize(n * (frozen.template.Nodes() / 2))
	}
	for _, need := range needs {
		w.need(need)
	}
	for i := 1; i < n; i++ {
		var rest []unify.Node
		if copies[i], rest = w.thaw(frozen); riders != nil {
			riders.Copied(rest[:len(others)])
		}
		w.recordCopy(start, end, rest[len(others):])
	}
	return copies
}

// constant infers the forms that the papers would write with a constant.
func (w *Walker) constant(t term.Term) unify.Node {
	switch t := t.(type) {
	case *term.Function:
		w.place(t)
		domain := w.Fresh(unify.Var)
		result := w.cases(t.Cases, w.patterns(t.Cases, domain))
		w.place(t)
		return w.Arrow(domain, result)
	case *term.Match:
		return w.match(t)
	case *term.If:
		return w.conditional(t)
	case *term.And:
		return w.conditions(t, w.boolean, t.Left, t.Right)
	case *term.Or:
		return w.conditions(t, w.boolean, t.Left, t.Right)
	case *term.Assert:
		typ := w.conditions(t, w.unit, t.Cond)
		if literal, ok := t.Cond.(*term.Bool); ok && !literal.Value {
			return w.Fresh(unify.Var)
		}
		return typ
	case *term.Tuple:
		elems := w.Nodes(len(t.Elems))
		for i, e := range t.Elems {
			elems[i] = w.agree(0, e, element)
		}
		w.place(t)
		return w.Con(w.tuple, elems...)
	case *term.List:
		return w.listOf(t)
	case *term.Construct:
		fields, result := w.constructor(t, t.Name)
		for i, arg := range t.Args {
			w.agree(fields[i], arg, field)
		}
		return result
	case *term.Seq:
		w.infer(t.First)
		return w.infer(t.Second)
	case *term.Annotated:
		return w.annotated(t)
	}
	return w.judge(w.engine.Constant, t, w.literal(t))
}

func (w *Walker) literal(n term.Node) unify.Node {
	w.place(n)
	switch n.(type) {
	case *term.Int:
		return w.Con(w.integer)
	case *term.Bool:
		return w.Con(w.boolean)
	case *term.String:
		return w.Con(w.text)
	}
	return w.Con(w.unit)
}

// agree gives t the simple type wanted, or if that is 0 its own type made
// simple, and returns the type.
func (w *Walker) agree(wanted unify.Node, t term.Term, why Reason) unify.Node {
	actual := w.infer(t)
	if wanted == 0 {
		if !w.Wide(actual) {
			return actual
		}
		wanted = w.Fresh(unify.Var)
	}
	w.require(actual, wanted, why, t)
	return wanted
}

// conditions infers the boolean parts of t, and returns the base type result.
func (w *Walker) conditions(t term.Node, result unify.Symbol, parts ...term.Term) unify.Node {
	w.place(t)
	boolean := w.Con(w.boolean)
	for _, part := range parts {
		w.agree(boolean, part, condition)
	}
	w.place(t)
	return w.Con(result)
}

func (w *Walker) conditional(t *term.If) unify.Node {
	unit := w.conditions(t, w.unit, t.Cond)
	if t.Else == nil {
		return w.agree(unit, t.Then, missingElse)
	}
	return w.agree(w.agree(0, t.Then, branch), t.Else, branch)
}

func (w *Walker) listOf(t *term.List) unify.Node {
	var elem unify.Node
	for _, e := range t.Elems {
		elem = w.agree(elem, e, element)
	}
	if w.place(t); elem == 0 {
		elem = w.Fresh(unify.Var)
	}
	return w.Con(w.list, elem)
}

// constructor returns an instance of the scheme of a data constructor.
func (w *Walker) constructor(at term.Node, name string) (fields []unify.Node, result unify.Node) {
	w.place(at)
	scheme, ok := w.constructors[name]
	if !ok {
		declared, _ := w.env.Constructor(name)
		all := &types.Con{Name: types.TupleName, Args: append([]types.Type{declared.Result}, declared.Args...)}
		importer := unify.Importer{Graph: w.Graph}
		w.Scheme(w.Parts(importer.Import(w.usable(all, simpleType, at)))...)
		scheme = w.Frozen()
		w.constructors[name] = scheme
	}
	instance := w.Instantiate(scheme)
	return instance[1:], instance[0]
}
