// The checker's state: the names in scope, what is recorded for Info, and how
// both are put back when a definition fails.

package shape

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type checker struct {
	graph
	env *term.Env
	// detailed is set when every node's type is recorded.
	detailed bool
	trace    func(term.Step)
	// show names the variables of one declaration's trace.
	show func(*node) types.Type

	level      int32
	scope      map[string]entry
	shadowed   []shadow
	annotated  map[string]*node // the variables of this definition's annotations
	primitives map[string]*node
	spine      []application // a stack, shared by the applications being checked
	names      []boundName   // a stack, shared by the patterns being checked
	// tainted is set once this definition uses a name that has no type.
	tainted bool

	unifications, suspect int
	acquitted             bool

	typed       []typedNode
	uses        []use
	generalized []generalization
}

// An entry is what a name in scope stands for. The zero entry is no name.
type entry struct {
	scheme *node
	// declared is set for an external, and broken if the definition failed.
	declared, broken bool
}

type shadow struct {
	name  string
	entry entry
}

type boundName struct {
	name string
	at   term.Node
	typ  *node
}

type typedNode struct {
	at  term.Node
	typ *node
}

type use struct {
	at     *term.Var
	chosen []replacement
}

type generalization struct {
	at   []term.Node
	vars []*node
}

func (c *checker) fresh() *node { return c.newVariable(c.level) }

func (c *checker) bind(name string, e entry) {
	c.shadowed = append(c.shadowed, shadow{name, c.scope[name]})
	c.scope[name] = e
}

// bindNames brings the names of the stack from the given index into scope, and
// pops them.
func (c *checker) bindNames(from int) {
	for _, n := range c.names[from:] {
		c.bind(n.name, entry{scheme: n.typ})
	}
	c.names = c.names[:from]
}

// unbind ends the scope that began when c.shadowed had the given length.
func (c *checker) unbind(length int) {
	for i := len(c.shadowed) - 1; i >= length; i-- {
		if s := c.shadowed[i]; s.entry.scheme == nil {
			delete(c.scope, s.name)
		} else {
			c.scope[s.name] = s.entry
		}
	}
	c.shadowed = c.shadowed[:length]
}

func (c *checker) record(at term.Node, typ *node) {
	c.Spend(1)
	if c.detailed {
		c.typed = append(c.typed, typedNode{at, typ})
	}
}

type checkpoint struct{ typed, uses, generalized int }

// checkpoint starts an attempt at a top-level declaration.
func (c *checker) checkpoint() checkpoint {
	c.begin()
	c.level, c.tainted = weak, false
	c.shadowed, c.spine, c.names = c.shadowed[:0], c.spine[:0], c.names[:0]
	clear(c.annotated)
	if c.trace != nil {
		c.show = c.newDisplay()
	}
	return checkpoint{len(c.typed), len(c.uses), len(c.generalized)}
}

func (c *checker) restore(to checkpoint) {
	c.undo()
	c.unbind(0)
	// The trail does not cover schemes that the failed attempt cached.
	clear(c.primitives)
	c.typed, c.uses, c.generalized = c.typed[:to.typed], c.uses[:to.uses], c.generalized[:to.generalized]
}
