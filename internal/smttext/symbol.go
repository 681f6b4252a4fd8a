package smttext

// Names, declarations, and the walk that finds what to declare.

import (
	"context"
	"errors"
	"fmt"

	"github.com/meettypes/meet/smt"
)

// Name returns the symbol for a variable, or for the function that t applies.
// Bytes other than letters, digits and _ are written as %XX, and after a ! comes
// a letter for the sort of each argument and of the result. So x is x!i, and a
// predicate p' of two integers is p%27!iib. No two symbols get the same name.
func Name(t *smt.Term) string { return string(appendName(nil, t)) }

func appendName(dst []byte, t *smt.Term) []byte {
	for i, b := range []byte(t.Name()) {
		if 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || b == '_' || i > 0 && '0' <= b && b <= '9' {
			dst = append(dst, b)
		} else {
			dst = fmt.Appendf(dst, "%%%02X", b)
		}
	}
	dst = append(dst, '!')
	for _, a := range t.Args() {
		dst = append(dst, a.Sort().String()[0])
	}
	return append(dst, t.Sort().String()[0])
}

// Sort returns the name of a sort.
func Sort(sort smt.Sort) string {
	if sort == smt.BoolSort {
		return "Bool"
	}
	return "Int"
}

// AppendDeclaration appends the command, and a newline, that declares a variable
// or the function that t applies.
func AppendDeclaration(dst []byte, t *smt.Term) []byte {
	dst = append(appendName(append(dst, "(declare-fun "...), t), " ("...)
	for i, a := range t.Args() {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = append(dst, Sort(a.Sort())...)
	}
	return fmt.Appendf(dst, ") %s)\n", Sort(t.Sort()))
}

// pollEvery is the number of nodes between two looks at the context.
const pollEvery = 1024

// A Graph is a term with its distinct nodes.
type Graph struct {
	// Nodes has operands before their users, and so ends with the whole term.
	Nodes []*smt.Term
	uses  map[*smt.Term]int
}

// NewGraph finds the nodes of t. It fails if t is not well sorted or ctx ends.
func NewGraph(ctx context.Context, t *smt.Term) (*Graph, error) {
	if !t.WellSorted() {
		return nil, errors.New("a term has a missing or ill-sorted part")
	}
	g := &Graph{uses: map[*smt.Term]int{}}
	for stack, steps := []frame{{term: t}}, 0; len(stack) > 0; steps++ {
		if steps%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		top := &stack[len(stack)-1]
		if top.next == len(top.term.Args()) {
			g.Nodes, stack = append(g.Nodes, top.term), stack[:len(stack)-1]
			continue
		}
		operand := top.term.Args()[top.next]
		top.next++
		if g.uses[operand]++; g.uses[operand] == 1 {
			stack = append(stack, frame{term: operand})
		}
	}
	return g, nil
}

// A frame is a term, and the index of the operand to visit next.
type frame struct {
	term *smt.Term
	next int
}
