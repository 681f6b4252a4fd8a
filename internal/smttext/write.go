package smttext

// Terms. A node that has several users, or is nested too deep for a recursive
// parser, is bound by a let; bindings that do not depend on each other share one.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/smt"
)

var operators = [...]string{
	smt.OpTrue: "true", smt.OpFalse: "false", smt.OpNot: "not", smt.OpAnd: "and", smt.OpOr: "or",
	smt.OpImplies: "=>", smt.OpIff: "=", smt.OpIte: "ite", smt.OpEq: "=", smt.OpNe: "distinct",
	smt.OpLt: "<", smt.OpLe: "<=", smt.OpGt: ">", smt.OpGe: ">=",
	smt.OpNeg: "-", smt.OpAdd: "+", smt.OpSub: "-", smt.OpMul: "*",
}

// maxNesting is the greatest depth of an expression between lets.
const maxNesting = 500

// A Probe is a declared constant that is to equal a node, so that a solver can
// be asked for the node's value by name. Its name must end in ! and a digit or
// more, and not start with t.
type Probe struct {
	Name string
	Node *smt.Term
}

type writer struct {
	ctx   context.Context
	text  []byte
	bound map[*smt.Term]int
	steps int
	err   error
}

// Append appends the term. With probes, it appends the conjunction of the term
// and their equations. It fails only if ctx ends.
func (g *Graph) Append(ctx context.Context, dst []byte, probes ...Probe) ([]byte, error) {
	w := &writer{ctx: ctx, text: dst, bound: map[*smt.Term]int{}}
	layers := g.layers(w, probes)
	for _, layer := range layers {
		w.put("(let (")
		for _, t := range layer {
			w.text = fmt.Appendf(w.text, "(t!%d ", len(w.bound))
			w.term(t)
			w.put(")")
			w.bound[t] = len(w.bound)
		}
		w.put(") ")
	}
	if len(probes) > 0 {
		w.put("(and ")
	}
	w.term(g.Nodes[len(g.Nodes)-1])
	for _, p := range probes {
		w.put(" (= " + p.Name + " ")
		w.term(p.Node)
		w.put(")")
	}
	w.put(strings.Repeat(")", len(layers)+min(len(probes), 1)))
	return w.text, w.err
}

// A Clause says that its Body and its Constraint imply its Head, which is false
// if it is nil. The body and the head apply predicates to variables.
type Clause struct {
	Body       []*smt.Term
	Constraint *smt.Term
	Head       *smt.Term
}

// Append appends the command, and a newline, that asserts the clause in the form
// that CHC-COMP prescribes: one forall around one implication.
func (c Clause) Append(ctx context.Context, dst []byte) ([]byte, error) {
	constraint, err := NewGraph(ctx, c.Constraint)
	if err != nil {
		return nil, err
	}
	head := cmp.Or(c.Head, smt.Bool(false))
	parts := slices.Concat(head.Args(), []*smt.Term{c.Constraint})
	for _, p := range c.Body {
		parts = append(parts, p.Args()...)
	}
	variables := smt.Vars(parts...)
	if len(variables) == 0 { // a forall cannot be empty
		variables = []*smt.Term{smt.Var("unused", smt.BoolSort)}
	}
	w := &writer{ctx: ctx, text: append(dst, "(assert (forall ("...)}
	for _, v := range variables {
		w.put("(" + Name(v) + " " + Sort(v.Sort()) + ")")
	}
	w.put(") (=> ")
	if len(c.Body) > 0 {
		w.put("(and ")
	}
	for _, p := range c.Body {
		w.term(p)
		w.put(" ")
	}
	w.text, err = constraint.Append(ctx, w.text)
	w.put(strings.Repeat(")", min(len(c.Body), 1)) + " ")
	w.term(head)
	w.put(")))\n")
	return w.text, cmp.Or(err, w.err)
}

// layers returns the nodes to bind. Each mentions only those of earlier layers.
func (g *Graph) layers(w *writer, probes []Probe) (layers [][]*smt.Term) {
	probed := map[*smt.Term]bool{}
	for _, p := range probes {
		probed[p.Node] = true
	}
	type extent struct{ layers, nesting int }
	extents := map[*smt.Term]extent{}
	for _, t := range g.Nodes {
		if len(t.Args()) == 0 || w.stopped() {
			continue
		}
		var e extent
		for _, a := range t.Args() {
			inner := extents[a]
			e = extent{max(e.layers, inner.layers), max(e.nesting, inner.nesting+1)}
		}
		if g.uses[t] > 1 || probed[t] || e.nesting >= maxNesting {
			if e.layers == len(layers) {
				layers = append(layers, nil)
			}
			layers[e.layers] = append(layers[e.layers], t)
			e = extent{layers: e.layers + 1}
		}
		extents[t] = e
	}
	return layers
}

func (w *writer) stopped() bool {
	if w.steps++; w.steps%pollEvery == 0 {
		w.err = w.ctx.Err()
	}
	return w.err != nil
}

func (w *writer) put(s string) { w.text = append(w.text, s...) }

func (w *writer) term(t *smt.Term) {
	if w.stopped() {
		return
	}
	if n, ok := w.bound[t]; ok {
		w.text = strconv.AppendInt(append(w.text, "t!"...), int64(n), 10)
		return
	}
	switch t.Op() {
	case smt.OpInt:
		w.put(numeral(t.BigInt().String()))
		return
	case smt.OpDiv, smt.OpMod:
		w.division(t)
		return
	}
	if len(t.Args()) > 0 {
		w.put("(")
	}
	if t.Op() == smt.OpVar || t.Op() == smt.OpApply {
		w.text = appendName(w.text, t)
	} else {
		w.put(operators[t.Op()])
	}
	for _, a := range t.Args() {
		w.put(" ")
		w.term(a)
	}
	if len(t.Args()) > 0 {
		w.put(")")
	}
}

// numeral writes a minus sign as SMT-LIB needs it: its numerals have none.
func numeral(decimal string) string {
	if digits, negative := strings.CutPrefix(decimal, "-"); negative {
		return "(- " + digits + ")"
	}
	return decimal
}

// division writes a quotient or remainder. SMT-LIB's div and mod agree with the
// truncating ones when the dividend is not negative, and are open at a zero
// divisor. A constant divisor is kept in sight, as Horn solvers require.
func (w *writer) division(t *smt.Term) {
	a, b := t.Args()[0], t.Args()[1]
	op, byZero, divisor := "div", "0", "d!0"
	if t.Op() == smt.OpMod {
		op, byZero = "mod", "n!0"
	}
	w.put("(let ((n!0 ")
	w.term(a)
	if b.Op() == smt.OpInt {
		divisor = numeral(b.BigInt().String())
	} else {
		w.put(") (d!0 ")
		w.term(b)
	}
	body := fmt.Sprintf("(ite (>= n!0 0) (%[1]s n!0 %[2]s) (- (%[1]s (- n!0) %[2]s)))", op, divisor)
	if divisor == "0" {
		body = byZero
	} else if b.Op() != smt.OpInt {
		body = "(ite (= d!0 0) " + byZero + " " + body + ")"
	}
	w.put(")) " + body + ")")
}
