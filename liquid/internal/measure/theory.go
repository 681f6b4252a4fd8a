package measure

import (
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A Theory has the constructors and measures of one program, each added when it is
// first needed. Whatever can be added to it is true, so the search and the checker
// may share one. One goroutine uses it at a time.
type Theory struct {
	Nil, Cons *Constructor
	// Idle keeps its solvers from making instances. It is set at first, and cleared
	// when a predicate applies a function that looks into data.
	Idle bool

	reader       refine.Reader
	shapes       *shape.Info
	log          []addition
	definitions  map[*core.Binder]*core.Decl
	constructors map[string]*Constructor
	selectors    map[string]selector
	families     map[*core.Data]*Family
	functions    map[*core.Binder]*Function
	instances    map[string]*Measure // by what they are specialised to
	// named has every measure that was begun, and measures those that terminate.
	named, measures map[string]*Measure
}

// New returns the theory of the reader's program, whose parts have the given shapes.
func New(reader refine.Reader, shapes *shape.Info) *Theory {
	t := &Theory{
		Idle: true, reader: reader, shapes: shapes,
		definitions: map[*core.Binder]*core.Decl{}, functions: map[*core.Binder]*Function{},
		constructors: map[string]*Constructor{}, selectors: map[string]selector{},
		families: map[*core.Data]*Family{}, instances: map[string]*Measure{}, named: map[string]*Measure{}, measures: map[string]*Measure{},
	}
	lists := &Family{}
	t.Nil, t.Cons = t.addConstructor(lists, refine.Nil().Key.Name(), 0), t.addConstructor(lists, refine.ConstantMark+"cons", 2)
	t.Cons.Fields[1].Recursive = true
	for _, d := range reader.Program.Decls {
		for _, b := range d.Bindings {
			for _, binder := range b.Binders {
				t.definitions[binder] = d
			}
		}
	}
	return t
}

// A Measure is a recursive function, specialised to the functions that it is given.
// In formulas it is uninterpreted.
type Measure struct {
	Name   string
	Sort   smt.Sort
	Params []*smt.Term
	// Subject is the parameter that gets smaller at each recursive call, and Family
	// is its type's, if it is ever taken apart.
	Subject int
	Family  *Family
	Body    *smt.Term

	facts             []*smt.Term // over Params
	compares, refined bool
}

// Apply returns the application of m to keys.
func (m *Measure) Apply(args ...*smt.Term) *smt.Term { return smt.Apply(m.Name, m.Sort, args...) }

// MeasureOf returns the measure that a term applies, or nil.
func (t *Theory) MeasureOf(app *smt.Term) *Measure {
	m := t.measures[app.Name()]
	if m == nil || app.Op() != smt.OpApply || app.Sort() != m.Sort || len(app.Args()) != len(m.Params) {
		return nil
	}
	if slices.ContainsFunc(app.Args(), func(arg *smt.Term) bool { return arg.Sort() != smt.IntSort }) {
		return nil
	}
	return m
}

func (t *Theory) newMeasure(hint string, sort smt.Sort, params []*smt.Term) *Measure {
	m := &Measure{Name: fmt.Sprintf("%s%sm%d", hint, refine.ContextMark, len(t.named)), Sort: sort, Params: params}
	t.named[m.Name] = m
	return m
}

// parameter returns the variable for the i-th parameter of any function.
func parameter(i int) *smt.Term {
	return smt.Var(fmt.Sprintf("p%s%d", refine.BinderMark, -1-i), smt.IntSort)
}

// An addition is what was added to a theory: a function, a fold or a fact.
type addition struct {
	function *core.Binder
	fold     *fold
	measure  string
	fact     *smt.Term
}

// Again returns a theory of its own with all that t has, for the same program. It
// proves each fact again, with the prover that start gives, or returns nil.
func (t *Theory) Again(reader refine.Reader, start func(*Theory) Prover) *Theory {
	again := New(reader, t.shapes)
	again.Idle = false
	prove := start(again)
	for _, a := range t.log {
		switch {
		case a.function != nil:
			again.Function(reader.Budget, a.function)
		case a.fold != nil:
			again.addFold(a.fold)
		case !again.Induct(again.measures[a.measure], a.fact, prove):
			return nil
		}
	}
	again.Idle = t.Idle
	return again
}

// Substitute puts keys in the place of variables, and works out the fields, the tag
// and the length of whatever is then seen to be built.
func (t *Theory) Substitute(body *smt.Term, params, args []*smt.Term) *smt.Term {
	return logic.Rewrite(body, func(x *smt.Term) *smt.Term {
		if x.Op() == smt.OpVar {
			if i := slices.IndexFunc(params, func(p *smt.Term) bool { return p.Name() == x.Name() }); i >= 0 {
				return args[i]
			}
		}
		return t.observe(x)
	})
}

// observe returns what a field, the tag or the length of a built value is, or nil.
func (t *Theory) observe(app *smt.Term) *smt.Term {
	if len(app.Args()) != 1 || app.Sort() != smt.IntSort {
		return nil
	}
	key := app.Args()[0]
	c := t.ConstructorOf(key)
	switch s := t.selectors[app.Name()]; {
	case c == nil && refine.IsTag(app) && refine.Serial(key) != nil:
		return refine.Tag(key)
	case c == nil:
	case s.Constructor == c:
		return key.Args()[s.index]
	case refine.IsTag(app) && c.declared != nil:
		return smt.Int(int64(c.declared.Tag))
	case refine.IsLength(app) && c == t.Nil:
		return smt.Int(0)
	case refine.IsLength(app) && c == t.Cons:
		return logic.Add(refine.LengthOf(key.Args()[1]), smt.Int(1))
	}
	return nil
}
