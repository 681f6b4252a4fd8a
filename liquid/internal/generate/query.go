package generate

// What a query is about, and what lasts from one walk to the next.

import (
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Query is an obligation that the program must meet.
type Query struct {
	horn.Clause
	Duty
	// Calls is how the walk got here.
	Calls *Context
	// Choice, if not nil, is the use of an arm that made the obligation. If the
	// query fails, the choice is to be banned, and the program may yet be typed.
	Choice *Context
	// Kinds says what each variable of the context stands for.
	Kinds map[string]Measure
}

// A Measure is what a variable says of a value.
type Measure uint8

// The measures.
const (
	Itself Measure = iota
	Length
	Key
)

// A Duty says where an obligation comes from.
type Duty struct {
	Kind Kind
	Site
	// Written is the annotation or signature to be met.
	Written types.Type

	from *Context // where the arms of Fresh are being derived
}

// A Site is a term or pattern, with the values of the names around it.
type Site struct {
	Node  term.Node
	scope *refine.Scope
}

// Lookup returns the value that a name has at the site, or nil.
func (s Site) Lookup(name string) refine.Value { return lookup(s.scope)(name) }

// TypeOf returns the type by which the function of that name is known at the site.
func (s Site) TypeOf(name string) (refine.Type, bool) {
	switch f := s.Lookup(name).(type) {
	case *generic:
		return f.scheme.Type, true
	case *both:
		return refine.Plain(f.typed), len(f.typed.Args) == 0
	case *refine.Fun:
		return refine.Plain(f), len(f.Args) == 0
	}
	return refine.Type{}, false
}

func (s Site) duty(kind Kind) *Duty { return &Duty{Kind: kind, Site: s} }

// A Kind is a kind of obligation.
type Kind uint8

// The kinds.
const (
	Assertion    Kind = iota
	Divisor           // is not zero
	Index             // is in range
	Size              // of an array is not negative
	Bound             // of Random.int is positive
	NonEmpty          // the list has a head
	Unreachable       // failwith is not called
	Exhaustive        // some pattern fits
	Comparable        // no function is compared
	Precondition      // some arm of the function admits the argument
	Element           // a value has the type of its container's elements
	Annotation
	Signature
	Inferred // a value has the type that was inferred for it
	SomeArm  // a local function has an arm
)

// A Context is a path of calls and arms from the start of a declaration. One
// path has one address in all the walks that share their [Lessons], so a walk
// can ban an arm at the place where an earlier walk found it unfit.
type Context struct {
	Outer *Context
	Node  term.Node
	Role  Role
	Label int // of the arm
}

// A Role is how a path goes on at a node.
type Role uint8

// The roles.
const (
	Calling  Role = iota // into the body of the function that the node applies
	Deriving             // into the derivation of an arm
	Using                // to the use of an arm
)

// Lessons is what walks of one program have learnt about it.
type Lessons struct {
	marks    map[mark]bool
	contexts map[Context]*Context
	free     map[term.Term][]string
	moved    map[*term.AnnotatedPattern]*term.Annotated
}

// A mark corrects the template at a path in the type that a node is given.
type mark struct {
	node term.Node
	path string
}

// NewLessons returns the lessons of no walk.
func NewLessons() *Lessons {
	return &Lessons{map[mark]bool{}, map[Context]*Context{}, map[term.Term][]string{}, map[*term.AnnotatedPattern]*term.Annotated{}}
}

// Count returns how many corrections there have been. A walk during which it
// grew went on from a wrong guess, and must be repeated.
func (l *Lessons) Count() int { return len(l.marks) }

func (l *Lessons) freeNames(t term.Term) []string {
	names, ok := l.free[t]
	if !ok {
		names = fresh.FreeNames(t)
		l.free[t] = names
	}
	return names
}

// annotated moves the annotation on a recursive function's name to its code.
func (l *Lessons) annotated(p *term.AnnotatedPattern, fn term.Term) term.Term {
	if l.moved[p] == nil {
		l.moved[p] = &term.Annotated{Span: p.Span, Term: fn, Type: p.Type}
	}
	return l.moved[p]
}

func (g *Generator) context(node term.Node, role Role, label int) *Context {
	g.Budget.Spend(8) // it is held for good
	key := Context{g.calls, node, role, label}
	c := g.lessons.contexts[key]
	if c == nil {
		c = new(key)
		g.lessons.contexts[key] = c
	}
	return c
}

// enter extends the path, and returns the function that restores it.
func (g *Generator) enter(node term.Node, role Role, label int) func() {
	outer := g.calls
	g.calls = g.context(node, role, label)
	return func() { g.calls = outer }
}

// choosing runs f with its obligations depending on a choice, if that is not nil.
func (g *Generator) choosing(choice *Context, f func()) {
	outer := g.choice
	if choice != nil {
		g.choice = choice
	}
	f()
	g.choice = outer
}

// A NamedArm is an arm, or a whole type, that the derivation gives a function.
type NamedArm struct {
	Name string
	Span term.Span
	Type refine.Type
	// Statics has the code of each functional parameter that the arm is
	// specialised to, and that Type leaves out.
	Statics []Static
}

// A Static is a parameter for which every call passes the same function.
type Static struct {
	Name string
	Code term.Term // nil if the function is known only by its type
}
