package core

import (
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Op is a row of the table of operations. To type one takes only its scheme.
// Uses that have the same scheme mostly share an Op, so it is a good key for a cache.
type Op struct {
	Kind Kind
	// Name is the identity of a constructor or exception.
	Name string
	// Rule names it in a derivation.
	Rule string
	// Operands and Result make its scheme, whose variables are all quantified.
	// If Repeats is set there is one operand, which stands for any number. The
	// types of a declared constructor or field may hold refinements, or dyn.
	Operands []Operand
	Result   types.Type
	Repeats  bool
	Run      Run
	// Value is set if it is a syntactic value when its operands are, conditions apart.
	Value bool

	// Data is the declared type of a constructor or record, and is nil for a list,
	// a tuple and a structural record. Tag is a constructor's index in it.
	Data *Data
	Tag  int
	// Declaration is that of a constructor or exception of the program.
	Declaration term.Node
	// Labels are the fields that a record's operation names, in the order of the
	// operands that go with them.
	Labels []string
	// Formula gives a literal's value, if formulas can state it.
	Formula func(source term.Node) *smt.Term

	mutable bool // a host's constructor holds state
}

// An Operand is a place in an operation.
type Operand struct {
	Type types.Type
	Role Role
}

// Operand returns the i-th operand.
func (op *Op) Operand(i int) Operand {
	if op.Repeats {
		return op.Operands[0]
	}
	return op.Operands[i]
}

// A Role says, for messages, what an operand is to its operation.
type Role uint8

// The roles.
const (
	Element    Role = iota // of a tuple, list or array
	Condition              // a boolean that is tested
	Branch                 // of an if
	LoneBranch             // of an if without else
	Argument               // of a constructor
	Subject                // the record that a field belongs to
	FieldValue             // what a field is given
	Bound                  // of a for loop
)

// A Run says how the operands of an operation are evaluated.
type Run uint8

// The ways to run.
const (
	Together Run = iota // all of them, in any order
	IfThen              // the first, and then the second if that is true, or else any third
	IfNot               // the first, and then the second if that is false
)

// A Kind says what an operation does, for an engine that follows values.
type Kind uint8

// The kinds of operation. Those up to Record can be patterns.
const (
	Hole      Kind = iota // stands for what could not be resolved, and has any type
	Literal               // its Source is a literal
	Range                 // its Source is a [term.RangePattern]
	Tuple                 // of its operands
	List                  // of its operands
	Array                 // a new one, of its operands
	Construct             // by [term.Cons], or by a constructor of Data
	Record                // with a field for each operand; as a pattern, it may have more
	Select                // the one label's field of the operand
	Assign                // stores the second operand in that field of the first
	Update                // a copy of the first operand, with the others in its fields
	Extend                // the first operand, with the second as one more field
	Restrict              // the operand, without the one label's field
	Choose                // the operand that Run picks, or else the value of Formula
	Assert                // raises Assert_failure unless its operand holds
	Pass                  // its operand
)

var (
	alpha     types.Type = &types.Var{Name: "a"}
	condition            = Operand{types.Bool(), Condition}

	intOp    = literalOp(types.Int(), func(n term.Node) *smt.Term { return smt.BigInt(n.(*term.Int).Value) })
	boolOp   = literalOp(types.Bool(), func(n term.Node) *smt.Term { return smt.Bool(n.(*term.Bool).Value) })
	unitOp   = literalOp(types.Unit(), always(smt.Int(0)))
	stringOp = literalOp(types.String(), nil)

	listOp  = &Op{Kind: List, Rule: "T-Data", Operands: []Operand{{alpha, Element}}, Repeats: true, Result: types.List(alpha), Value: true}
	arrayOp = &Op{Kind: Array, Rule: "T-Data", Operands: []Operand{{alpha, Element}}, Repeats: true, Result: types.Array(alpha)}
	// An empty array has no cell to write.
	emptyArrayOp = &Op{Kind: Array, Rule: "T-Data", Result: types.Array(alpha), Value: true}
	consOp       = &Op{Kind: Construct, Name: term.Cons, Rule: "T-Data", Operands: []Operand{{alpha, Argument}, {types.List(alpha), Argument}}, Result: types.List(alpha), Value: true}
	smallTuples  = [...]*Op{2: tupleOp(2), 3: tupleOp(3), 4: tupleOp(4)}

	ifOp     = &Op{Kind: Choose, Rule: "T-If", Operands: []Operand{condition, {alpha, Branch}, {alpha, Branch}}, Result: alpha, Run: IfThen, Value: true}
	whenOp   = &Op{Kind: Choose, Rule: "T-If", Operands: []Operand{condition, {types.Unit(), LoneBranch}}, Result: types.Unit(), Run: IfThen, Value: true, Formula: always(smt.Int(0))}
	andOp    = &Op{Kind: Choose, Rule: "T-Logic", Operands: []Operand{condition, condition}, Result: types.Bool(), Run: IfThen, Formula: always(smt.Bool(false))}
	orOp     = &Op{Kind: Choose, Rule: "T-Logic", Operands: []Operand{condition, condition}, Result: types.Bool(), Run: IfNot, Formula: always(smt.Bool(true))}
	assertOp = &Op{Kind: Assert, Rule: "T-Assert", Operands: []Operand{condition}, Result: types.Unit(), Value: true}
	absurdOp = &Op{Kind: Assert, Rule: "T-Assert", Operands: []Operand{condition}, Result: alpha, Value: true} // assert false
	boundOp  = &Op{Kind: Pass, Rule: "T-Bound", Operands: []Operand{{types.Int(), Bound}}, Result: types.Int(), Value: true}
)

func literalOp(t types.Type, formula func(term.Node) *smt.Term) *Op {
	return &Op{Kind: Literal, Rule: "T-Con", Result: t, Value: true, Formula: formula}
}

func always(value *smt.Term) func(term.Node) *smt.Term {
	return func(term.Node) *smt.Term { return value }
}

// distinct returns n operands whose types are distinct variables, and those types.
func distinct(n int, role Role) ([]Operand, []types.Type) {
	operands, vars := make([]Operand, n), make([]types.Type, n)
	for i := range n {
		vars[i] = &types.Var{Name: typevar.Name(i)}
		operands[i] = Operand{vars[i], role}
	}
	return operands, vars
}

func tupleOp(n int) *Op {
	operands, vars := distinct(n, Element)
	return &Op{Kind: Tuple, Rule: "T-Data", Operands: operands, Result: &types.Con{Name: types.TupleName, Args: vars}, Value: true}
}

// HoleOp returns the operation that asks nothing of its n operands, and has any type.
func HoleOp(n int) *Op {
	operands, _ := distinct(n, Argument)
	return &Op{Kind: Hole, Rule: "T-Hole", Operands: operands, Result: &types.Var{Name: "any"}, Value: true}
}

// An opKey tells apart the operations that are made as a program needs them.
type opKey struct {
	kind  Kind
	size  int
	data  *Data
	label string
}

func (l *lowerer) cached(key opKey, build func() *Op) *Op {
	op := l.ops[key]
	if op == nil {
		op = build()
		put(&l.ops, key, op)
	}
	return op
}

func (l *lowerer) tuple(n int) *Op {
	if n < len(smallTuples) {
		return smallTuples[n]
	}
	return l.cached(opKey{kind: Tuple, size: n}, func() *Op { return tupleOp(n) })
}

// literal returns the row of a literal, and nil for any other node.
func (l *lowerer) literal(n term.Node) *Op {
	switch n.(type) {
	case *term.Int:
		return intOp
	case *term.Bool:
		return boolOp
	case *term.Unit:
		return unitOp
	case *term.String:
		return stringOp
	case *term.Char:
		return l.builtinLiteral(Literal, "char", func(n term.Node) *smt.Term { return smt.Int(int64(n.(*term.Char).Value)) })
	case *term.RangePattern:
		return l.builtinLiteral(Range, "char", nil)
	case *term.Float:
		return l.builtinLiteral(Literal, "float", nil)
	}
	return nil
}

// builtinLiteral returns the row for a type whose name the host may have taken.
func (l *lowerer) builtinLiteral(kind Kind, typeName string, formula func(term.Node) *smt.Term) *Op {
	return l.cached(opKey{kind: kind, label: typeName}, func() *Op {
		op := literalOp(l.builtins().types[typeName].data.Type(), formula)
		op.Kind = kind
		return op
	})
}
