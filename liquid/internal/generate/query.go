package generate

// What a query is about, and where in the walk it arose.

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
)

// A Query is an obligation that the program must meet.
type Query struct {
	horn.Clause
	kernel.Duty
	// InLibrary is set if the obligation arose in the library, and Site is the program's call.
	InLibrary bool
	// Calls is how the walk got here.
	Calls *Context
	// Choice, if not nil, is the use of an arm that made the obligation. If the
	// query fails, the choice is to be banned, and the program may yet be typed.
	Choice *Context
	// Use is the latest of [Constraints.Uses] before it.
	Use *Context
	// Kinds says what each variable of the context stands for.
	Kinds map[string]kernel.Measure
}

// A Context is a path of calls and arms from the start of a declaration. One
// path has one address in all the walks that share their [Lessons], so a walk
// can ban an arm at the place where an earlier walk found it unfit.
type Context struct {
	Outer *Context
	Node  term.Node
	Role  kernel.Role
	Label int // of the arm
	// Hidden is set if the user did not write the node.
	Hidden bool
}

func (g *Generator) context(at kernel.Site, role kernel.Role, label int) *Context {
	g.Budget.Spend(8) // it is held for good
	key := g.contextKey(at, role, label)
	c := g.lessons.contexts[key]
	if c == nil {
		c = new(key)
		g.lessons.contexts[key] = c
	}
	return c
}

func (g *Generator) contextKey(at kernel.Site, role kernel.Role, label int) Context {
	t, _ := at.Core.(core.Term)
	return Context{g.calls, at.Node, role, label, at.Library || t != nil && t.Base().Implicit}
}

// Descend extends the path. The obligations of an arm that is used, or of one of
// Fresh, depend on that choice.
func (g guide) Descend(why *kernel.Duty, role kernel.Role, label int) func() {
	calls, choice := g.calls, g.choice
	switch {
	case role == kernel.Using:
		choosing := g.out.choices[why.Node]
		if c := g.lessons.contexts[g.contextKey(why.Site, role, label)]; c != nil && choosing {
			g.choice = c
		}
		// Checking a functional argument calls it at the same node, with choices of its own.
		return func() { g.choice, g.out.choices[why.Node] = choice, choosing }
	case role == kernel.Deriving && why.Kind == kernel.SomeArm && g.out.fresh[why.Node] == calls:
		g.calls = g.context(why.Site, role, label)
		g.choice = g.calls
	default:
		g.calls = g.context(why.Site, role, label)
	}
	return func() { g.calls, g.choice = calls, choice }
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
