// The terms and patterns of a definition are numbered in preorder, so that those
// inside one are a range. An edited copy shares every part that has no edit.

package blame

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// A place is a term or a pattern of the definition.
type place struct {
	term    core.Term // one of these two is nil
	pattern core.Pattern
	parent  int // or -1
	end     int // the first place after those inside it
}

func (p place) source() term.Node {
	if p.term != nil {
		return p.term.Base().Source
	}
	return p.pattern.Base().Source
}

// A change is a way to take a place out of the constraints.
type change uint8

const (
	cut    change = iota // it keeps its type, and its context gets any type
	loosen               // an operation asks nothing of its operands, and has any type
	drop                 // a term is gone, with all inside it
)

type edit struct {
	at     int
	change change
	// probed is set to learn what the hole would have to be, as a function from
	// what is inside it to what its context wants.
	probed bool
}

type tree struct {
	*budget.Budget
	decl     *core.Decl
	places   []place
	bySource map[term.Node]int
	// parameters has the names that a function or a case binds, and signed the
	// patterns of those that have a signature.
	parameters map[*core.Binder]bool
	signed     map[term.Node]bool
}

func newTree(b *budget.Budget, d *core.Decl) *tree {
	t := &tree{Budget: b, decl: d, bySource: map[term.Node]int{}, parameters: map[*core.Binder]bool{}, signed: map[term.Node]bool{}}
	parent := -1
	var m mapper
	visit := func(p place, inside func()) {
		t.Enter()
		at := len(t.places)
		p.parent, parent = parent, at
		t.places = append(t.places, p)
		if _, taken := t.bySource[p.source()]; !taken {
			t.bySource[p.source()] = at
		}
		inside()
		t.places[at].end, parent = len(t.places), p.parent
		t.Leave()
	}
	m.term = func(e core.Term) core.Term {
		visit(place{term: e}, func() { m.parts(e) })
		return e
	}
	m.pattern = func(p core.Pattern) core.Pattern {
		visit(place{pattern: p}, func() { m.patternParts(p) })
		return p
	}
	m.seeCase = func(c *core.Case) {
		for _, binder := range c.Binders {
			t.parameters[binder] = true
		}
	}
	m.seeBinding = func(b *core.Binding, rec bool) {
		for _, binder := range b.Binders {
			t.signed[binder.At] = binder.Signatures != nil
		}
		if rec { // the pattern must stay a name, so the value answers for it
			t.bySource[b.Pattern.Base().Source], t.bySource[core.Bare(b.Pattern).Base().Source] = len(t.places), len(t.places)
		}
	}
	m.bindings(d.Rec, d.Bindings)
	return t
}

// locate returns the place of an error: that of its node, or else the innermost
// around its span, or else -1.
func (t *tree) locate(err *term.Error) int {
	if at, ok := t.bySource[err.Node]; ok {
		return at
	}
	t.Spend(len(t.places))
	for at, p := range slices.Backward(t.places) {
		if s := p.source().Location(); s.Start.Line != 0 && !before(err.Span.Start, s.Start) && !before(s.End, err.Span.End) {
			return at
		}
	}
	return -1
}

func before(a, b term.Pos) bool { return a.Line < b.Line || a.Line == b.Line && a.Column < b.Column }

// edited returns a copy of the definition with some edits.
func (t *tree) edited(edits []edit) *core.Decl {
	next := 0
	var m mapper
	// enter passes the next place, and returns its edits and whether it has any inside.
	enter := func() (own []edit, inside bool) {
		at, end := next, t.places[next].end
		t.Spend(len(edits))
		for _, e := range edits {
			if e.at == at {
				own = append(own, e)
			}
			inside = inside || at < e.at && e.at < end
		}
		if next++; !inside {
			next = end
		}
		return own, inside
	}
	m.term = func(e core.Term) core.Term {
		own, inside := enter()
		if inside {
			e = m.parts(e)
		}
		for _, first := range []change{loosen, cut, drop} {
			for _, ed := range own {
				if ed.change == first {
					e = ed.apply(e)
				}
			}
		}
		return e
	}
	m.pattern = func(p core.Pattern) core.Pattern {
		own, inside := enter()
		if inside {
			p = m.patternParts(p)
		}
		if own != nil {
			p = &core.OpPattern{PatternNode: *p.Base(), Op: holeOp(1), Args: []core.Pattern{p}}
		}
		return p
	}
	d := *t.decl
	d.Bindings, d.Errs = m.bindings(d.Rec, d.Bindings), nil
	return &d
}

func (e edit) apply(t core.Term) core.Term {
	node := *t.Base()
	node.Implicit = true
	var inside []core.Term
	if op, ok := t.(*core.Operation); ok && e.change == loosen {
		inside = op.Args
	} else if e.change != drop {
		inside = []core.Term{t}
	}
	if !e.probed {
		return &core.Operation{Node: node, Op: holeOp(len(inside)), Args: inside}
	}
	probe := Probe
	t = &core.Annotated{Node: node, Term: &core.Operation{Node: node, Op: holeOp(0)}, Type: &core.Annotation{Span: t.Location(), Type: &probe}}
	for _, arg := range inside {
		t = &core.App{Node: node, Func: t, Arg: arg}
	}
	return t
}

// An engine prepares each Op once, so the usual holes share theirs.
var smallHoles = [...]*core.Op{core.HoleOp(0), core.HoleOp(1), core.HoleOp(2)}

func holeOp(operands int) *core.Op {
	if operands < len(smallHoles) {
		return smallHoles[operands]
	}
	return core.HoleOp(operands)
}
