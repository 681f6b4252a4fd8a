// Translation runs a function on variables, and gets a formula for its result.
// Functions that are not recursive are run in place, and those that are given as
// arguments with them, so none is left in the formula. Anything that could fail,
// or that touches state, ends the translation with the reason.

package measure

import (
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/coverage"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A value is a formula, a key, or else a function.
type value struct {
	term *smt.Term
	code *code
}

// A scope gives values to local names.
type scope struct {
	binder *core.Binder
	value  value
	outer  *scope
}

type translator struct {
	*Theory
	*budget.Budget
	compares, refined bool
	within            string // the top-level function whose code is being run
	globals           map[*core.Binder]value
	begun             []*draft
	current           *draft // the one whose code is being run, if any
}

// mostSteps bounds a translation, since running functions in place can be exponential.
const mostSteps = 200_000

func (t *Theory) translate(outer *budget.Budget, name *core.Binder) *Function {
	limits := outer.Limits
	limits.Steps = mostSteps
	tr := &translator{Theory: t, Budget: budget.New(outer.Context(), limits), globals: map[*core.Binder]value{}, within: name.Name}
	f := &Function{}
	err := tr.Try(func() {
		v := tr.variable(name, nil)
		for v.code != nil {
			f.params = append(f.params, parameter(len(f.params)))
			v = tr.apply(v, value{term: f.params[len(f.params)-1]})
		}
		f.body = v.term
		tr.conclude()
	})
	outer.Spend(tr.Spent())
	switch {
	case err == nil:
		f.compares, f.Refined = tr.compares, tr.refined
		return f
	case err.Kind == term.LimitError:
		outer.Poll()
		return &Function{Refusal: "it is too large"}
	}
	return &Function{Refusal: err.Message}
}

func (tr *translator) refuse(format string, args ...any) {
	budget.Abort(term.Errorf(term.TypeError, term.Span{}, "%s %s", tr.within, fmt.Sprintf(format, args...)))
}

// key returns the key of a value.
func (tr *translator) key(v value) *smt.Term { return logic.Number(tr.term(v)) }

func (tr *translator) term(v value) *smt.Term {
	if v.code != nil {
		tr.refuse("stores a function, or computes one")
	}
	return v.term
}

func (tr *translator) choose(cond *smt.Term, a, b value) value {
	x, y := tr.term(a), tr.term(b)
	if x.Sort() != y.Sort() {
		x, y = truth(x), truth(y)
	}
	return value{term: logic.Ite(cond, x, y)}
}

func (tr *translator) run(t core.Term, s *scope) value {
	tr.Enter()
	defer tr.Leave()
	switch t := t.(type) {
	case *core.Var:
		return tr.variable(t.Binder, s)
	case *core.Lambda:
		return value{code: &code{lambda: t, scope: s, within: tr.within}}
	case *core.App:
		return tr.apply(tr.run(t.Func, s), tr.run(t.Arg, s))
	case *core.Let:
		return tr.run(t.Body, tr.let(t.Rec, t.Bindings, s))
	case *core.Match:
		return tr.match(tr.run(t.Subject, s), t.Cases, s)
	case *core.Annotated:
		tr.refined = tr.refined || refine.HasRefinement(t.Type.Type)
		return tr.run(t.Term, s)
	case *core.Operation:
		return tr.operation(t, s)
	case *core.Handle:
		tr.refuse("handles exceptions")
	}
	budget.Abort(core.Unknown(t))
	return value{}
}

func (tr *translator) variable(b *core.Binder, s *scope) value {
	for ; s != nil; s = s.outer {
		if tr.Spend(1); s.binder == b {
			return s.value
		}
	}
	d := tr.definitions[b]
	if d == nil {
		return tr.primitive(b)
	}
	if _, done := tr.globals[b]; !done {
		within := tr.within
		if !d.Library {
			tr.within = b.Name
		}
		tr.checkMatches(d)
		for s := tr.let(d.Rec, d.Bindings, nil); s != nil; s = s.outer {
			tr.globals[s.binder] = s.value
		}
		tr.within = within
	}
	return tr.globals[b]
}

// checkMatches makes sure that some case fits whatever a declaration matches.
func (tr *translator) checkMatches(d *core.Decl) {
	if d.Errs != nil {
		tr.refuse("has errors")
	}
	own := *d
	own.Library = false
	for _, w := range coverage.Warnings(tr.Budget, &own) {
		if w.Code != term.UnusedCase {
			tr.refuse("may fail: %s", w.Message)
		}
	}
}

func (tr *translator) let(rec bool, bindings []*core.Binding, outer *scope) *scope {
	for _, b := range bindings {
		for _, binder := range b.Binders {
			tr.refined = tr.refined || slices.ContainsFunc(binder.Signatures, func(a *core.Annotation) bool { return refine.HasRefinement(a.Type) })
		}
	}
	if rec {
		return tr.open(&group{bindings, outer, tr.within})
	}
	s := outer
	for _, b := range bindings {
		_, s = tr.pattern(b.Pattern, tr.run(b.Value, outer), s)
	}
	return s
}

// match relies on checkMatches, by which the last case without a guard fits what
// gets that far.
func (tr *translator) match(subject value, cases []*core.Case, outer *scope) (result value) {
	first := true
	for _, c := range slices.Backward(cases) {
		fits, s := tr.pattern(c.Pattern, subject, outer)
		if c.Guard != nil {
			fits = logic.And(fits, truth(tr.term(tr.run(c.Guard, s))))
		}
		if body := tr.run(c.Body, s); first {
			result, first = body, c.Guard != nil
		} else {
			result = tr.choose(fits, body, result)
		}
	}
	return result
}

// pattern returns the condition under which v fits p, and s with p's names.
func (tr *translator) pattern(p core.Pattern, v value, s *scope) (*smt.Term, *scope) {
	tr.Enter()
	defer tr.Leave()
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Binder != nil {
			s = &scope{p.Binder, v, s}
		}
		if p.Pattern == nil {
			return smt.Bool(true), s
		}
		return tr.pattern(p.Pattern, v, s)
	case *core.AnnotatedPattern:
		tr.refined = tr.refined || refine.HasRefinement(p.Type.Type)
		return tr.pattern(p.Pattern, v, s)
	case *core.OrPattern:
		left, first := tr.pattern(p.Left, v, nil)
		right, second := tr.pattern(p.Right, v, nil)
		for ; first != nil; first = first.outer {
			s = &scope{first.binder, tr.choose(left, first.value, tr.variable(first.binder, second)), s}
		}
		return logic.Or(left, right), s
	case *core.OpPattern:
		fits, fields := tr.inspect(p, tr.term(v))
		for i, arg := range p.Args {
			var inner *smt.Term
			inner, s = tr.pattern(arg, value{term: fields[i]}, s)
			fits = logic.And(fits, inner)
		}
		return fits, s
	}
	budget.Abort(core.Unknown(p))
	return nil, nil
}

// inspect returns the condition under which a value has the outermost form of p,
// and the keys that go with p's parts.
func (tr *translator) inspect(p *core.OpPattern, v *smt.Term) (fits *smt.Term, fields []*smt.Term) {
	key := logic.Number(v)
	switch p.Op.Kind {
	case core.Literal:
		literal := tr.literal(p.Op, p.Source)
		if literal.Sort() == smt.BoolSort {
			return logic.Eq(truth(v), literal), nil
		}
		return logic.Eq(key, literal), nil
	case core.Range:
		r := p.Source.(*term.RangePattern)
		low, high := smt.Int(int64(min(r.Low, r.High))), smt.Int(int64(max(r.Low, r.High)))
		return logic.And(logic.Compare(smt.OpLe, low, key), logic.Compare(smt.OpLe, key, high)), nil
	case core.List:
		fits = smt.Bool(true)
		for range p.Args {
			fits, fields, key = logic.And(fits, tr.Built(tr.Cons, key)), append(fields, tr.Cons.Select(0, key)), tr.Cons.Select(1, key)
		}
		return logic.And(fits, tr.Built(tr.Nil, key)), fields
	}
	c, places := tr.constructor(p.Op, len(p.Args), p)
	for _, i := range places {
		fields = append(fields, c.Select(i, key))
	}
	return tr.Built(c, key), fields
}

// constructor returns the one that op builds or takes apart, with the places of the
// n fields that it names. The node whole has the type that it builds.
func (tr *translator) constructor(op *core.Op, n int, whole term.Node) (c *Constructor, places []int) {
	switch {
	case op.Kind == core.Tuple:
		c = tr.Tuple(n)
	case op.Name == term.Cons:
		c = tr.Cons
	case op.Kind == core.Construct && op.Data != nil:
		c = tr.Of(tr.reader.Constructor(op))
	case op.Labels != nil && op.Data == nil:
		return tr.structural(op, whole)
	case op.Labels != nil:
		for _, label := range op.Labels {
			places = append(places, op.Data.FieldIndex(label))
		}
		if !slices.ContainsFunc(op.Data.Fields, func(f core.Field) bool { return f.Mutable }) {
			return tr.Of(tr.reader.Constructor(op)), places
		}
	}
	if c == nil {
		tr.refuse("uses mutable state")
	}
	for _, operand := range op.Operands {
		tr.refined = tr.refined || refine.HasRefinement(operand.Type)
	}
	for i := range n {
		places = append(places, i)
	}
	return c, places
}

// structural is constructor for a record whose type is not declared. Its key is that
// of the tuple of its fields, in the order of their labels.
func (tr *translator) structural(op *core.Op, whole term.Node) (c *Constructor, places []int) {
	record, ok := tr.shapes.TypeOf(whole).(*types.Record)
	if !ok || record.Row != nil || op.Kind != core.Record && op.Kind != core.Select && op.Kind != core.Update {
		tr.refuse("uses a record whose other fields are not known, or adds or removes a field")
	}
	labels := slices.Sorted(slices.Values(refine.Labels(record)))
	for _, label := range op.Labels {
		places = append(places, slices.Index(labels, label))
	}
	return tr.Tuple(len(labels)), places
}

func (tr *translator) literal(op *core.Op, source term.Node) *smt.Term {
	if s, ok := source.(*term.String); ok {
		return tr.reader.Literal(s.Value).Term
	}
	if op.Formula == nil {
		tr.refuse("uses floats")
	}
	return op.Formula(source)
}

func (tr *translator) operation(t *core.Operation, s *scope) value {
	op, args := t.Op, make([]value, len(t.Args))
	for i, arg := range t.Args {
		args[i] = tr.run(arg, s)
	}
	switch op.Kind {
	case core.Literal:
		return value{term: tr.literal(op, t.Source)}
	case core.Pass:
		return args[0]
	case core.Assert:
		tr.refuse("may fail, at an assertion")
	case core.Choose:
		if op.Formula != nil {
			args = append(args, value{term: op.Formula(t.Source)})
		}
		if op.Run == core.IfNot {
			args[1], args[2] = args[2], args[1]
		}
		return tr.choose(truth(tr.term(args[0])), args[1], args[2])
	case core.List:
		list := tr.Nil.Build()
		for _, element := range slices.Backward(args) {
			list = tr.Cons.Build(tr.key(element), list)
		}
		return value{term: list}
	}
	var whole core.Term = t
	if op.Kind == core.Select {
		whole = t.Args[0]
	}
	c, places := tr.constructor(op, len(args), whole)
	fields := make([]*smt.Term, len(c.Fields))
	switch op.Kind {
	case core.Select:
		return value{term: c.Select(places[0], tr.key(args[0]))}
	case core.Update:
		fields, args = c.SelectAll(tr.key(args[0])), args[1:]
	}
	for i, arg := range args {
		fields[places[i]] = tr.key(arg)
	}
	if op.Data != nil {
		tr.refined = tr.refined || slices.ContainsFunc(op.Data.Fields, func(f core.Field) bool { return refine.HasRefinement(f.Type) })
	}
	return value{term: c.rebuild(fields)}
}
