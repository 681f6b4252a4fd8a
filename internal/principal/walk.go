// Inference is compositional: the typing of a term is made from those of its
// parts, and nothing flows down but the names in scope. Each use of a parameter
// gets a type of its own, and the lambda intersects them.

package principal

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A Walker infers top-level definitions, one at a time.
type Walker struct {
	*unify.Graph
	*program
	output
	rules    Rules
	trace    func(term.Step)
	exporter unify.Exporter
	named    int // the number of variables that the exporter has named

	// What has been prepared once, to be used again.
	primitives map[*core.Binder]*Definition
	operations map[*core.Op]unify.Template
	closed     map[string]closedTyping // by its key

	// assuming is set if the recursive uses of a top-level name take its signature.
	assuming bool

	// The rest belongs to one attempt at one declaration.
	places      []term.Node
	binders     []binder
	locals      []int32 // the binder for each of the core's, from firstBinder on
	firstBinder int32
	free        map[string]int32
	uses        []use
	context     needList
	discharged  []unify.Need
	names       []boundName // a stack, shared by the patterns being inferred
	values      slab[value]
	nameLists   slab[boundName]
	needLists   slab[unify.Need]
	numbers     slab[int32]
	stated      unify.Importer
	importer    unify.Importer // for schemes
	wildcards   []wildcard
	lets        int32
	found       []*Definition
	tainted     bool // a name or a term that has no type has been used
	picker
	weakness
	clues
	*recorder // nil, unless the steps are being recorded
}

func (p *program) newWalker(ctx context.Context, trace func(term.Step)) *Walker {
	return p.walkerOn(budget.New(ctx, p.config.Limits), trace)
}

func (p *program) walkerOn(b *budget.Budget, trace func(term.Step)) *Walker {
	w := &Walker{
		Graph: unify.New(b, p.symbols), program: p, trace: trace, free: map[string]int32{},
		primitives: map[*core.Binder]*Definition{}, operations: map[*core.Op]unify.Template{}, closed: map[string]closedTyping{},
	}
	w.stated = unify.Importer{Graph: w.Graph, Variable: w.annotationVariable}
	w.importer.Graph = w.Graph
	w.exporter.Name = w.variableName
	w.rules = p.config.Engine.Rules(w)
	return w
}

// restart prepares for an attempt at a declaration.
func (w *Walker) restart() {
	w.Reset()
	w.Level = definitionLevel
	w.rules.Discard()
	w.places, w.binders, w.uses = append(w.places[:0], &w.At), append(w.binders[:0], binder{}), append(w.uses[:0], use{})
	w.locals, w.names, w.found, w.context = w.locals[:0], w.names[:0], w.found[:0], needList{}
	w.values, w.nameLists, w.needLists, w.numbers = w.values[:0], w.nameLists[:0], w.needLists[:0], w.numbers[:0]
	if len(w.free) > 0 {
		w.free = map[string]int32{}
	}
	w.stated.Vars, w.lets, w.tainted, w.clues = nil, 0, false, clues{}
	w.overloads, w.overloadedBinding, w.overloadedValue, w.made = w.overloads[:0], nil, nil, 0
	w.weak, w.weakNodes, w.weakRoots, w.restricted = w.weak[:0], nil, nil, false
	if w.recorder != nil {
		w.recorder.restart()
	}
}

// infer returns the type of t, and adds its context to the current one.
func (w *Walker) infer(t core.Term) (typ unify.Node) {
	w.Enter()
	start := w.recorded()
	switch t := t.(type) {
	case *core.Var:
		typ = w.variable(t)
	case *core.App:
		function := w.infer(t.Func)
		w.place(t)
		typ = w.rules.Apply(t, function)
	case *core.Lambda:
		typ = w.lambda(t)
	case *core.Let:
		typ = w.let(t)
	case *core.Operation:
		typ = w.operate(t)
	case *core.Match:
		typ = w.match(t.Subject, t.Cases)
	case *core.Handle:
		typ = w.handle(t)
	case *core.Annotated:
		typ = w.annotated(t)
	default:
		budget.Abort(core.Unknown(t))
	}
	if w.recorder != nil {
		w.record(t, typ, start)
	}
	w.Leave()
	return typ
}

func (w *Walker) variable(v *core.Var) unify.Node {
	w.place(v)
	firstUse := len(w.uses)
	var (
		rule string
		typ  unify.Node
	)
	switch id := w.inScope(v.Binder); {
	case id != 0:
		rule, typ = w.local(id)
	case v.Binder.Kind == core.Free:
		rule, typ = "T-Var", w.use(w.freeBinder(v.Binder.Name))
	case v.Binder.Kind > core.External:
		rule, typ = w.primitive(v)
	default:
		rule, typ = w.global(w.lookUp(v.Binder))
	}
	if w.recorder != nil {
		w.note(rule, firstUse)
	}
	if !w.Tracing() {
		return typ
	}
	switch rule {
	case "T-Var":
		return w.judge(w.config.Engine.Variable, v, typ)
	case "T-Con":
		return w.judge(w.config.Engine.Constant, v, typ)
	}
	return w.judge(w.config.Engine.Prefix+rule[len("T-"):], v, typ)
}

// local returns the type of a use of a local name, and the rule that gives it.
func (w *Walker) local(id int32) (rule string, typ unify.Node) {
	b := &w.binders[id]
	b.seen++
	switch b.kind {
	case parameter:
		return "T-Var", w.use(id)
	case monomorphic:
		return "T-Part", b.typ
	case generalised:
		return "T-Part", w.Copy(b.value.names[b.index].template)[0]
	case assumed:
		return "T-Self", w.Copy(b.value.names[b.index].template)[0]
	default:
		return "T-Use", w.useValue(b.value, b.index)
	}
}

// lambda is C-Abs1 and C-Abs2, or G-AbsI and G-AbsK.
func (w *Walker) lambda(t *core.Lambda) unify.Node {
	c := t.Cases[0]
	name, plain := core.Plain(c.Pattern)
	if t.ByCases {
		return w.function(t)
	} else if !plain {
		return w.patternLambda(t)
	}
	id, result := w.body(name, c.Body)
	w.place(t)
	var (
		rule   string
		domain unify.Node
	)
	if uses := w.discharge(id); len(uses) == 0 {
		w.noteBinders("T-AbsK")
		rule, domain = w.config.Engine.UnusedParameter, w.Fresh(w.config.Engine.Unused)
	} else {
		w.noteBinders("T-AbsI", id)
		rule, domain = w.config.Engine.UsedParameter, w.Set(w.typesOf(uses))
	}
	w.recordName(c.Pattern, domain)
	return w.judge(rule, t, w.Arrow(domain, result))
}

// body infers t with a parameter in scope, which is nil for _.
func (w *Walker) body(name *core.Binder, t core.Term) (parameter int32, typ unify.Node) {
	parameter = w.bindParameter(name)
	typ = w.infer(t)
	w.unbindParameter(parameter)
	return parameter, typ
}

// Attachments are an engine's own types, which must be copied along with an argument.
type Attachments interface {
	// Types returns them, once the argument has been inferred.
	Types() []unify.Node
	// Copied is called with each further copy of them.
	Copied([]unify.Node)
}

// Copies infers t once, and returns n types for it that share no variable of
// its own. The context gets n copies of t's. If attached is nil, t's constraints
// are solved and its typing is simplified before it is copied.
//
// A term that may make state is not copied: it has its one type n times.
func (w *Walker) Copies(t core.Term, n int, attached Attachments) []unify.Node {
	copies := w.Nodes(n)
	if n == 1 || w.expansive(t) {
		typ := w.infer(t)
		for i := range copies {
			copies[i] = typ
		}
		if n > 1 {
			w.uncopied = append(w.uncopied, t)
		}
		return copies
	}
	outer, start := w.open(), w.recorded()
	copies[0] = w.infer(t)
	needs := w.take(w.close(outer))
	var others []unify.Node
	if attached == nil {
		w.rules.Solve()
		needs = w.Simplify(w.Level, needs, copies[:1])
	} else {
		others = attached.Types()
	}
	end := w.recorded()
	frozen := w.freeze(w.Level, needs, copies[0], append(others, w.recordedTypes(start, end)...)...)
	if end == 0 && attached == nil {
		// Each node of each copy is about to be part of the domain or the context.
		w.CheckSize(n * (frozen.template.Nodes() / 2))
	}
	for _, need := range needs {
		w.need(need)
	}
	for i := 1; i < n; i++ {
		var rest []unify.Node
		copies[i], rest = w.thaw(frozen)
		if attached != nil {
			attached.Copied(rest[:len(others)])
		}
		w.recordCopy(start, end, rest[len(others):])
	}
	return copies
}
