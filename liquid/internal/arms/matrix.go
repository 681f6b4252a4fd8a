package arms

// A top-level array of arrays. Its rows have one type for good, and nothing can index
// a row unless that type gives a length. So the numbers and names in the definition
// are tried as the length of every row.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// maxRowLengths is how many lengths are tried.
const maxRowLengths = 6

// fixRows gives the rows of a matrix the length that they all have, if it finds one.
func (d *declaration) fixRows(work int) {
	if !d.own || d.Jagged || len(d.names) != 1 || len(d.members) != 1 || !isMatrix(d.Info.TypeOf(d.names[0].Node)) {
		return
	}
	if d.replacesRows() {
		d.Matrices = true
		return
	}
	var lengths []*smt.Term
	term.Inspect(d.decl.Source, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.Int:
			if n.Value.Sign() > 0 {
				lengths = append(lengths, smt.BigInt(n.Value))
			}
		case *term.Array:
			lengths = append(lengths, smt.Int(int64(len(n.Elems))))
		case *term.Var:
			if b, ok := d.globals.Lookup(n.Name).(*refine.Base); ok && b.Is(refine.IntName) && n.Name != term.ValueVar {
				lengths = append(lengths, b.Term)
			}
		}
		return len(lengths) < maxRowLengths
	})
	for _, length := range lengths[:min(len(lengths), maxRowLengths)] {
		if !smt.Equal(length, smt.Int(0)) && d.trying(work, func() { d.rows = length }, func() bool {
			d.prepare()
			return len(d.derive([]*refine.Scheme{d.members[0].scheme([]arm{{}})}).Failures) == 0
		}) {
			d.Matrices = true
			return
		}
	}
}

// replacesRows reports whether another declaration that uses the matrix stores a row in one.
func (d *declaration) replacesRows() bool {
	return slices.ContainsFunc(d.Program.Decls, func(other *core.Decl) bool {
		var uses, stores bool
		for _, b := range other.Bindings {
			core.Inspect(b.Value, func(t core.Term) bool {
				d.Session.Work++
				if v, ok := t.(*core.Var); ok {
					f, _ := d.Info.TypeOf(v).(*types.Arrow)
					uses = uses || v.Binder == d.names[0].Binder
					stores = stores || v.Binder.Name == "Array.set" && f != nil && isMatrix(f.Domain)
				}
				return true
			})
		}
		return uses && stores
	})
}

func isMatrix(shape types.Type) bool {
	for range 2 {
		array, ok := shape.(*types.Con)
		if !ok || array.Name != types.ArrayName {
			return false
		}
		shape = array.Args[0]
	}
	return true
}
