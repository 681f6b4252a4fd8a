// The checker's state, and the attempt: one inference of one declaration, which
// can be undone.

package shape

import (
	"context"

	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type node = unify.Node

// The levels that have a meaning of their own.
const (
	weak       = unify.Outermost // the top level, whose variables are never generalised
	definition = weak + 1        // inside a top-level definition
)

type checker struct {
	*unify.Graph
	Config
	program *core.Program
	entries []entry // by binder
	ops     map[*core.Op]unify.Template
	refused map[*core.Annotation]bool // the signatures that have no shape
	schemes int                       // how many have been erased; they outlive an attempt, and share its nodes
	boolean node

	// In a workspace, where the IDs run on without end, borrower has the entries.
	borrower *borrower
	// So has stream, where declarations come one at a time.
	stream *stream
	// recording is set if the type of each node is noted.
	recording bool
	// polymorphic is set if a signature is the scheme of its name's recursive uses.
	polymorphic bool
	attempt
}

func newChecker(ctx context.Context, config Config, p *core.Program) *checker {
	c := &checker{
		Graph: unify.New(budget.New(ctx, config.Limits), &unify.Symbols{}), Config: config, recording: config.Detailed,
		program: p, ops: map[*core.Op]unify.Template{}, refused: map[*core.Annotation]bool{},
	}
	c.annotated, c.boolean = map[types.Var]node{}, c.Con(c.Symbols.Of("bool"))
	return c
}

func (c *checker) entry(b *core.Binder) *entry {
	if c.borrower != nil {
		return c.borrow(b)
	}
	if c.stream != nil {
		return c.stream.entry(b)
	}
	return &c.entries[b.ID]
}

// An entry is what a name stands for.
type entry struct {
	typ node
	// If generic is set, scheme copies the type, and then each of quantified.
	scheme     unify.Template
	quantified []node
	generic    bool
	// broken is set if the definition failed, or leans on one that did.
	broken bool
}

// An attempt is what is known only of the declaration at hand.
type attempt struct {
	annotated map[types.Var]node // the variables of its annotations
	spine     []application      // a stack, shared by the applications being checked
	implied   [][2]node          // what predicates would make equal
	// tainted is set once it uses a name that has no type, and signedRec once it
	// has a recursive name with a signature.
	tainted, signedRec bool
	tracer             *unify.Printer // nil unless it is traced
	notes
}

// try runs infer as an attempt, and undoes that if it fails. The occurs checks
// that the graph put off are made up for, and if one fails the attempt is made
// again without putting any off, to find the unification at fault.
func (c *checker) try(traced bool, infer func()) *term.Error {
	for c.Exact = false; ; c.Exact = true {
		c.Commit()
		c.Level = weak
		clear(c.annotated)
		c.attempt = attempt{annotated: c.annotated, spine: c.spine[:0], notes: c.notes.emptied()}
		if traced && c.Trace != nil && !c.Exact {
			c.tracer = c.printer()
		}
		cyclic := false
		err := c.Try(infer)
		if exhausted := c.Try(func() { cyclic = c.CyclicSince(0) }); exhausted != nil {
			err = exhausted
		}
		if err != nil || cyclic {
			c.Undo(0)
		}
		if !cyclic || c.Exact {
			return err
		}
	}
}

func (c *checker) fresh() node { return c.Fresh(unify.Var) }

func (c *checker) freshAt(level int32) node {
	current := c.Level
	c.Level = level
	v := c.fresh()
	c.Level = current
	return v
}

// expect unifies the type of a surface node with what its context wants.
func (c *checker) expect(at term.Node, actual, expected node, complaint blame.Complaint) {
	var step term.Step
	traced := c.tracer != nil && c.Find(actual) != c.Find(expected) && !c.Same(actual, expected)
	if traced {
		step = term.Step{Rule: "Unify", Span: at.Location(), Constraint: c.tracer.Show(actual) + " = " + c.tracer.Show(expected), Outcome: "fails"}
	}
	mark := c.Mark()
	ok := c.Unify(actual, expected, nil)
	if traced {
		if ok {
			step.Outcome = "both are " + c.tracer.Show(actual)
		}
		c.Trace(step)
	}
	if !ok {
		c.Undo(mark)
		budget.Abort(blame.Clash(c.printer(), at, actual, expected, complaint))
	}
}

// printer returns one that names variables 'a, 'b, ..., and weak ones '_a, '_b, ...
func (c *checker) printer() *unify.Printer {
	names := map[node]string{}
	return &unify.Printer{Graph: c.Graph, Name: func(v node) string {
		if names[v] == "" {
			names[v] = typevar.Name(len(names))
			if c.LevelOf(v) == weak {
				names[v] = "_" + names[v]
			}
		}
		return names[v]
	}}
}
