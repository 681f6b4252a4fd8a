package generate

// What lasts from one walk to the next. An objection from the rules becomes a
// lesson, by which the next walk chooses otherwise.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Lessons is what walks of one program have learnt about it.
type Lessons struct {
	marks    map[mark]bool
	noted    map[note]bool
	notes    map[*Context][]note // in the order in which they were learnt
	contexts map[Context]*Context
	used     map[core.Term][]*core.Binder
	// raises has the exceptions that the template of a function may raise.
	raises map[mark][]string

	// What holds of the program in every walk, once it has been needed.
	polymorphic map[*core.Binder]bool
	handlers    []*core.Case
	weak        types.Substitution
}

// A mark corrects the template at a path in the type that a node is given.
type mark struct {
	node term.Node
	path string
}

// A note corrects a choice at one place. At the call of a loop, it names the site of
// a location that the loop writes, or else an exception that it raises.
type note struct {
	at, written *Context
	says        string
}

// What a mark or a note can say, besides the name of an exception.
const (
	escapes    = " escapes"
	interferes = " interferes"
	allocates  = " allocates"
)

// NewLessons returns the lessons of no walk.
func NewLessons() *Lessons {
	return &Lessons{
		marks: map[mark]bool{}, noted: map[note]bool{}, notes: map[*Context][]note{}, contexts: map[Context]*Context{},
		used: map[core.Term][]*core.Binder{}, raises: map[mark][]string{},
	}
}

// Count returns how many corrections there have been. A walk during which it
// grew went on from a wrong guess, and must be repeated.
func (l *Lessons) Count() int { return len(l.marks) + len(l.noted) }

func (l *Lessons) note(n note) {
	if !l.noted[n] {
		l.noted[n], l.notes[n.at] = true, append(l.notes[n.at], n)
	}
}

// uses returns the names of the program that t uses, each once. Those that it
// binds itself are among them.
func (l *Lessons) uses(t core.Term) []*core.Binder {
	names, ok := l.used[t]
	if ok {
		return names
	}
	seen := map[*core.Binder]bool{}
	core.Inspect(t, func(t core.Term) bool {
		if v, ok := t.(*core.Var); ok && !seen[v.Binder] && v.Binder.Kind <= core.External {
			seen[v.Binder], names = true, append(names, v.Binder)
		}
		return true
	})
	l.used[t] = names
	return names
}

// Object learns from an objection. If there is nothing to learn, it stays as an
// obligation that fails.
func (g guide) Object(o kernel.Objection) {
	switch o.Fault {
	case kernel.Escapes:
		g.lessons.note(note{at: g.cells[o.Location.Name].site, says: escapes})
	case kernel.Unlisted:
		for l := g.loops; l != nil && o.Location.Serial < l.born; l = l.outer {
			g.lessons.note(note{at: l.call, written: g.cells[o.Location.Name].site})
		}
	case kernel.Varies:
		g.lessons.marks[varying(o.Function, o.Arguments)] = true
	case kernel.WorksEarly:
		g.restage(o.Arm, o.Arguments)
	case kernel.Interferes:
		g.lessons.note(note{at: g.context(o.Site, kernel.Using, 0), says: interferes})
	case kernel.TwoTypes:
		g.lessons.marks[mark{o.Core, allocates}] = true
	}
	g.Oblige(smt.Bool(false), o.Duty)
}

func (g guide) Decide(at kernel.Site, first, second refine.Rule) bool {
	var taken bool
	switch first {
	case refine.RuleOrders:
		taken = g.lessons.noted[note{at: g.lessons.contexts[g.contextKey(at, kernel.Using, 0)], says: interferes}]
	case refine.RuleApart:
		taken = g.lessons.marks[mark{at.Core, allocates}]
	case refine.RulePolymorphic:
		taken = g.polymorphic(at.Core.(*core.NamePattern).Binder)
	case refine.RuleKeep:
		// What a definition established is assumed where its names are used. One with no
		// names, such as a test of the input, or one that writes, speaks for all that follows.
		named := slices.ContainsFunc(g.out.decl.Bindings, func(b *core.Binding) bool {
			return len(b.Binders) > 0 && b.Binders[0].Name != term.Anonymous
		})
		taken = !g.plan.Final && (!named || g.Writes())
	}
	if !taken {
		first = second
	}
	g.step(refine.Step{Rule: first})
	return taken
}
