package prove

// Messages. They speak of the user's expressions and names, and of the model's
// values for those names. The formula behind them is only in the error's data.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/liquid/internal/expand"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// The most that a message shows.
const (
	maxWidth  = 60
	maxValues = 6
	maxTests  = 4
	maxCalls  = 8
)

func quote(n term.Node) string { return "`" + term.Abbreviate(n, maxWidth) + "`" }

// Error describes the failure.
func (f Failure) Error(kind term.ErrorKind) *term.Error {
	err := term.Errorf(kind, f.Node.Location(), "cannot prove that %s", f.claim())
	err.Code, err.Node = term.Unproved, f.Node
	values := f.values()
	err.Obligation, err.Counterexample = f.obligation(values)
	if f.CutShort {
		err.Message += "; the solver has used up its share of the SolverWork limit"
	} else if f.Model == nil {
		err.Message += "; the solver cannot decide it"
	} else if len(values) > 0 {
		err.Message += "; nothing known rules out " + joinValues(values)
	}
	head, _ := spine(f.Node)
	if v, ok := head.(*term.Var); ok && f.Kind == kernel.Precondition {
		if t, ok := kernel.TypeOf(f.Lookup(v.Name)); ok && !hasUnknowns(t) {
			err.Related = append(err.Related, term.Related{Message: v.Name + " : " + new(refine.Exporter).Type(t).String()})
		}
	}
	err.Related = append(err.Related, f.tests()...)
	err.Related = append(err.Related, f.calls()...)
	return err
}

func hasUnknowns(t refine.Type) (found bool) {
	refine.Mapper(func(p *smt.Term) *smt.Term {
		found = found || logic.Contains(p, func(u *smt.Term) bool {
			return strings.HasPrefix(u.Name(), refine.ConstantMark) || u.Op() == smt.OpVar && strings.HasPrefix(u.Name(), refine.ContextMark)
		})
		return p
	}).Type(t)
	return found
}

// spine takes an application apart.
func spine(n term.Node) (head term.Node, args []term.Term) {
	for app, ok := n.(*term.App); ok; app, ok = n.(*term.App) {
		n, args = app.Func, append(args, app.Arg)
	}
	slices.Reverse(args)
	return n, args
}

func (f Failure) isPrimitive(n term.Node) bool {
	v, ok := n.(*term.Var)
	return ok && f.Lookup(v.Name) == nil
}

func (f Failure) claim() string {
	head, args := spine(f.Node)
	// operand names an argument of a primitive, if the site shows it.
	operand := func(what string, i, of int) string {
		if f.isPrimitive(head) && len(args) == of {
			return what + " " + quote(args[i])
		}
		return what + " in " + quote(f.Node)
	}
	raised := "an exception"
	if f.Exception != nil {
		raised = f.Exception.Name
	}
	switch {
	case f.Kind == kernel.Returns || f.InLibrary && (f.Exception != nil || f.Kind == kernel.Unreachable):
		return quote(f.Node) + " does not raise " + raised
	case f.InLibrary && f.Kind != kernel.Comparable && f.Kind != kernel.Element:
		return quote(f.Node) + " cannot fail"
	}
	switch f.Kind {
	case kernel.Assertion:
		if cond := f.Node.(*term.Assert).Cond; term.Abbreviate(cond, maxWidth) != "false" {
			return quote(cond) + " holds"
		}
		return "this assertion is never reached"
	case kernel.Divisor:
		return operand("the divisor", 1, 2) + " is not zero"
	case kernel.Index:
		return operand("the index", 1, max(len(args), 2)) + " is in range"
	case kernel.Size:
		return operand("the size", 0, 2) + " is not negative"
	case kernel.Bound:
		return operand("the bound", 0, 1) + " is positive"
	case kernel.NonEmpty:
		return operand("the list", 0, 1) + " is not empty"
	case kernel.Unreachable:
		return quote(f.Node) + " is never reached"
	case kernel.Exhaustive:
		if m, ok := f.Node.(*term.Match); ok {
			return "some case fits " + quote(m.Subject)
		}
		if _, ok := f.Node.(*term.Function); ok {
			return "some case fits the argument"
		}
		return "the pattern " + quote(f.Node) + " fits"
	case kernel.Comparable:
		return quote(f.Node) + " compares only values that can be compared"
	case kernel.Precondition:
		if len(args) > 0 {
			return fmt.Sprintf("%s accepts %s", quote(f.Node.(*term.App).Func), quote(args[len(args)-1]))
		}
		return "a function is given only arguments that it accepts, in " + quote(f.Node)
	case kernel.Element:
		return "what " + quote(f.Node) + " stores has the type of the elements"
	case kernel.Annotation:
		subject := f.Node
		switch a := subject.(type) {
		case *term.Annotated:
			subject = a.Term
		case *term.AnnotatedPattern:
			subject = a.Pattern
		}
		return fmt.Sprintf("%s has type %s", quote(subject), refine.Readable(expand.Fold(f.Written)))
	case kernel.Signature:
		return fmt.Sprintf("%s has its signature, %s", quote(f.Node), refine.Readable(expand.Fold(f.Written)))
	case kernel.SomeArm:
		return quote(f.Node) + " has any arm that the qualifiers can state"
	}
	return quote(f.Node) + " has a type of its shape"
}

// operands returns the part of a site that the obligation is about.
func (f Failure) operands(site term.Term) term.Term {
	switch head, args := spine(site); {
	case !f.isPrimitive(head):
	case f.Kind == kernel.Divisor && len(args) == 2:
		return args[1]
	case f.Kind == kernel.Index && len(args) >= 2:
		return &term.Tuple{Elems: args[:2]}
	case f.Kind == kernel.Size && len(args) == 2:
		return args[0]
	}
	return site
}

// A value is what a model has for a term of the walk, which the user would write as name.
type value struct{ name, term, is *smt.Term }

func written(name string, sort smt.Sort, length bool) *smt.Term {
	if length {
		return smt.Apply(types.Len, smt.IntSort, smt.Var(name, smt.IntSort))
	}
	return smt.Var(name, sort)
}

func joinValues(values []value) string {
	equations := make([]string, len(values))
	for i, v := range values {
		equations[i] = v.name.String() + " = " + v.is.String()
	}
	return strings.Join(equations, ", ")
}

// obligation returns what was to be proved, in the names of the values, and the model's
// value for each of them and for its other variables. A length has the key "len a".
func (f Failure) obligation(values []value) (*smt.Term, map[string]*smt.Term) {
	var others refine.Exporter
	named, model := refine.Subst{}, map[string]*smt.Term{}
	for _, v := range values {
		model[v.name.String()] = v.is
		others.Reserve(smt.Vars(v.name)[0].Name())
		if v.term.Op() == smt.OpVar && named[v.term.Name()] == nil {
			named[v.term.Name()] = v.name
		}
	}
	for _, v := range smt.Vars(f.Head) {
		if named[v.Name()] == nil {
			named[v.Name()] = written(others.Formula(v).Name(), v.Sort(), f.Kinds[v.Name()] == kernel.Length)
		}
		if f.Model != nil {
			model[named[v.Name()].String()] = f.Model.Eval(v)
		}
	}
	if f.Model == nil {
		model = nil
	}
	return smt.Substitute(refine.ShowReadings(f.Head), func(v *smt.Term) *smt.Term { return named[v.Name()] }), model
}

// values gives the model's values for the names at the site, and for the named
// variables that the obligation is about.
func (f Failure) values() []value {
	if f.Model == nil {
		return nil
	}
	var values []value
	var shown []string
	show := func(name string, leaf *smt.Term, length bool) {
		is := f.Model.Eval(leaf)
		if name == "" || slices.Contains(shown, name) || len(shown) == maxValues || !is.WellSorted() {
			return
		}
		shown, values = append(shown, name), append(values, value{written(name, leaf.Sort(), length), leaf, is})
	}
	var names []string
	switch n := f.Node.(type) {
	case *term.Match:
		names = fresh.FreeNames(n.Subject)
	case *term.Function:
	case term.Term:
		names = fresh.FreeNames(f.operands(n))
	}
	for _, name := range names {
		v := f.Lookup(name)
		if b, ok := v.(*refine.Base); refine.HasLength(v) || ok && (b.Is(refine.IntName) || b.Is(refine.BoolName)) {
			show(name, refine.Leaf(v), refine.HasLength(v))
		}
	}
	for _, v := range smt.Vars(f.Head) {
		if kind := f.Kinds[v.Name()]; kind != kernel.Key && strings.Contains(v.Name(), refine.ContextMark) {
			show(refine.Hint(v.Name()), v, kind == kernel.Length)
		}
	}
	return values
}

// tests gives the nearest conditions on the way that bear on the obligation.
func (f Failure) tests() []term.Related {
	bearing := map[string]bool{}
	bears := func(p *smt.Term) bool {
		vars := smt.Vars(p)
		if len(bearing) > 0 && !slices.ContainsFunc(vars, func(v *smt.Term) bool { return bearing[v.Name()] }) {
			return false
		}
		for _, v := range vars {
			bearing[v.Name()] = true
		}
		return true
	}
	bears(f.Head)
	var tests []term.Related
	for fact := f.Hypotheses; fact != nil && len(tests) < maxTests; fact = fact.Older {
		if (fact.Test != nil || len(bearing) > 0) && bears(fact.Formula) && fact.Test != nil {
			tests = append(tests, term.Related{Span: fact.Test.Location(), Message: fmt.Sprintf("where %s is %t", quote(fact.Test), fact.Outcome)})
		}
	}
	return tests
}

// calls gives the applications that lead to the obligation, innermost first.
func (f Failure) calls() []term.Related {
	var calls []term.Related
	var last term.Node
	for c := f.Calls; c != nil && len(calls) < maxCalls; c = c.Outer {
		if app, ok := c.Node.(*term.App); ok && c.Role == kernel.Calling && !c.Hidden && c.Node != last && !(f.InLibrary && c.Node == f.Node) {
			calls, last = append(calls, term.Related{Span: app.Span, Message: "in the call " + quote(app)}), app
		}
	}
	return calls
}
