// Whatever binds no name is an operation of the core's table, which acts as a
// constant whose scheme is instantiated at simple types.

package principal

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// roles has the reason for the constraint on an operand.
var roles = [...]Reason{
	core.Element: element, core.Condition: condition, core.Branch: branch, core.LoneBranch: missingElse,
	core.Argument: field, core.Subject: owner, core.FieldValue: fieldValue, core.Bound: bound,
}

// instantiate returns fresh types for the operands and the result of op.
func (w *Walker) instantiate(op *core.Op, at term.Node) (operands []unify.Node, result unify.Node) {
	w.place(at)
	var nodes []unify.Node
	if scheme, ok := w.operations[op]; ok {
		nodes = w.Instantiate(scheme)
	} else {
		nodes = w.Nodes(len(op.Operands) + 1)
		w.importer.Forget()
		for i, operand := range op.Operands {
			nodes[i] = w.importer.Import(w.usable(operand.Type, simpleType, at))
		}
		nodes[len(op.Operands)] = w.importer.Import(w.usable(op.Result, simpleType, at))
		if w.worthKeeping() {
			w.Scheme(nodes...)
			w.operations[op] = w.Frozen()
		}
	}
	return nodes[:len(op.Operands)], nodes[len(op.Operands)]
}

// worthKeeping reports whether the program is long enough for the template of an
// operation or a primitive to pay for itself.
func (w *Walker) worthKeeping() bool {
	const short = 64
	return w.core.Nodes > short
}

func (w *Walker) operate(t *core.Operation) unify.Node {
	if t.Op.Kind == core.Hole {
		w.tainted = true
		for _, arg := range t.Args {
			w.infer(arg)
		}
		w.place(t)
		return w.Fresh(unify.Var)
	}
	operands, result := w.instantiate(t.Op, t)
	// While no constraint mentions the scheme's variables, it takes none to bind one.
	unknown := true
	for i, arg := range t.Args {
		wanted, why := operands[min(i, len(operands)-1)], roles[t.Op.Operand(i).Role]
		if !unknown || w.Find(wanted) != wanted || w.Kind(wanted) != unify.Var {
			unknown = unknown && w.LevelOf(wanted) == unify.Ground
			w.agree(wanted, arg, why)
			continue
		}
		actual := w.agree(0, arg, why)
		w.Lower(actual, w.Level)
		w.Link(wanted, actual)
	}
	if t.Op.Kind == core.Literal {
		return w.judge(w.config.Engine.Constant, t, result)
	}
	return result
}

// agree gives t the simple type wanted, or if that is 0 its own type made
// simple, and returns the type.
func (w *Walker) agree(wanted unify.Node, t core.Term, why Reason) unify.Node {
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
