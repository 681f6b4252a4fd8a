// Whatever binds no name is an operation of the core's table, which acts as a
// constant whose scheme is instantiated at simple types.

package principal

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An operation is a row of the table, ready to be instantiated.
type operation struct {
	scheme unify.Template // for its operands, and then its result
	// open says of each operand that its type is a variable which no earlier one has.
	open []bool
}

// roles has the reason for the constraint on an operand.
var roles = [...]Reason{
	core.Element: element, core.Condition: condition, core.Branch: branch, core.LoneBranch: missingElse,
	core.Argument: field, core.Subject: owner, core.FieldValue: fieldValue, core.Bound: bound,
}

// instantiate returns fresh types for the operands and the result of op.
func (w *Walker) instantiate(op *core.Op, at term.Node) (o *operation, operands []unify.Node, result unify.Node) {
	w.place(at)
	if o = w.operations[op]; o == nil {
		o = w.prepare(op, at)
		w.operations[op] = o
	}
	instance := w.Instantiate(o.scheme)
	return o, instance[:len(op.Operands)], instance[len(op.Operands)]
}

func (w *Walker) prepare(op *core.Op, at term.Node) *operation {
	o := &operation{open: make([]bool, len(op.Operands))}
	importer, nodes := unify.Importer{Graph: w.Graph}, w.Nodes(len(op.Operands)+1)
	for i, operand := range op.Operands {
		v, ok := operand.Type.(*types.Var)
		o.open[i] = ok && importer.Vars[*v] == 0
		nodes[i] = importer.Import(w.usable(operand.Type, simpleType, at))
	}
	nodes[len(op.Operands)] = importer.Import(w.usable(op.Result, simpleType, at))
	w.Scheme(nodes...)
	o.scheme = w.Frozen()
	return o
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
	o, operands, result := w.instantiate(t.Op, t)
	for i, arg := range t.Args {
		wanted, why := operands[min(i, len(operands)-1)], roles[t.Op.Operand(i).Role]
		if i >= len(operands) || !o.open[i] {
			w.agree(wanted, arg, why)
			continue
		}
		// Nothing else knows the variable yet, so it takes no constraint to bind it.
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
