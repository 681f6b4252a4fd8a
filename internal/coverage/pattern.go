// Patterns without their names and annotations, and examples of what they miss.

package coverage

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// A pattern is a head with its parts, or else alternatives. Nil fits anything.
type pattern struct {
	head
	args         []*pattern
	alternatives []*pattern
	op           *core.Op
	source       term.Pattern
}

// A head is what tells a value from the others of its type. A list is a Construct,
// or the empty List.
type head struct {
	kind core.Kind
	name string
	size int
}

func (p *pattern) labels() []string {
	if p.kind != core.Record {
		return nil
	}
	return p.op.Labels
}

func (m *matrix) simplify(p core.Pattern) *pattern {
	m.Enter()
	defer m.Leave()
	switch p := p.(type) {
	case *core.NamePattern:
		if p.Pattern == nil {
			return nil
		}
		return m.simplify(p.Pattern)
	case *core.AnnotatedPattern:
		return m.simplify(p.Pattern)
	case *core.OrPattern:
		return &pattern{alternatives: []*pattern{m.simplify(p.Left), m.simplify(p.Right)}}
	case *core.OpPattern:
		return m.shape(p)
	}
	budget.Abort(core.Unknown(p))
	return nil
}

func (m *matrix) shape(p *core.OpPattern) *pattern {
	simple := &pattern{head: head{p.Op.Kind, p.Op.Name, len(p.Args)}, op: p.Op, source: p.Source}
	for _, arg := range p.Args {
		simple.args = append(simple.args, m.simplify(arg))
	}
	switch p.Op.Kind {
	case core.Literal:
		return literal(p.Source)
	case core.Range:
		bounds := p.Source.(*term.RangePattern)
		for c := int(min(bounds.Low, bounds.High)); c <= int(max(bounds.Low, bounds.High)); c++ {
			m.Spend(1)
			simple.alternatives = append(simple.alternatives, literal(&term.Char{Value: byte(c)}))
		}
	case core.Record:
		simple.size = 0
	case core.List:
		list := &pattern{head: head{kind: core.List}}
		for _, element := range slices.Backward(simple.args) {
			list = &pattern{head: consHead, args: []*pattern{element, list}}
		}
		return list
	}
	return simple
}

var consHead = head{core.Construct, term.Cons, 2}

func literal(source term.Pattern) *pattern {
	var text string
	switch source := source.(type) {
	case *term.Int:
		text = source.Value.Text(16)
	case *term.String:
		text = source.Value
	case *term.Float:
		text = strconv.FormatFloat(source.Value+0, 'b', -1, 64) // adding 0 makes the two zeros one
	default:
		const width = 20
		text = term.Abbreviate(source, width)
	}
	return &pattern{head: head{kind: core.Literal, name: text}, source: source}
}

// absentFrom returns an example of a head that no group has, or nil if there is none.
func absentFrom(groups []*group) term.Pattern {
	if len(groups) == 0 {
		return &term.WildPattern{}
	}
	present := map[head]bool{}
	for _, g := range groups {
		present[g.head] = true
	}
	for i := 0; ; i++ {
		if candidate := groups[0].sibling(i); candidate == nil {
			return nil
		} else if !present[candidate.head] {
			return candidate.example(slices.Repeat([]term.Pattern{&term.WildPattern{}}, candidate.size), nil)
		}
	}
}

// sibling returns the i-th head of p's type, or nil if it has no more.
func (p *pattern) sibling(i int) *pattern {
	var all []*pattern
	switch {
	case p.kind == core.Literal:
		return siblingLiteral(p.source, i)
	case p.kind == core.Array:
		return &pattern{head: head{kind: core.Array, size: i}}
	case p.kind == core.List || p.head == consHead:
		all = []*pattern{{head: head{kind: core.List}}, {head: consHead}}
	case p.kind != core.Construct:
	case p.op.Data == nil || p.op.Data.Open:
		return &pattern{}
	case i < len(p.op.Data.Constructors):
		op := p.op.Data.Constructors[i]
		return &pattern{head: head{core.Construct, op.Name, len(op.Operands)}}
	}
	if i < len(all) {
		return all[i]
	}
	return nil
}

func siblingLiteral(source term.Pattern, i int) *pattern {
	switch source.(type) {
	case *term.Int:
		return literal(&term.Int{Value: big.NewInt(int64(i))})
	case *term.Float:
		return literal(&term.Float{Value: float64(i)})
	case *term.String:
		return literal(&term.String{Value: strings.Repeat("a", min(i, 1)) + strings.TrimPrefix(strconv.Itoa(max(i-1, 0)), "0")})
	case *term.Bool:
		if i < 2 {
			return literal(&term.Bool{Value: i == 1})
		}
	case *term.Char:
		if i < 256 {
			return literal(&term.Char{Value: byte('a' + i)})
		}
	}
	return nil
}

// rebuild turns the examples for a head's parts into one for the whole.
func (g *group) rebuild(found *examples) *examples {
	parts := make([]term.Pattern, g.arity())
	for i := range parts {
		parts[i], found = found.first, found.rest
	}
	return &examples{g.example(parts, g.labels), found}
}

func (p *pattern) example(parts []term.Pattern, labels []string) term.Pattern {
	switch p.kind {
	case core.Literal:
		return p.source
	case core.Tuple:
		return &term.TuplePattern{Elems: parts}
	case core.List:
		return &term.ListPattern{}
	case core.Array:
		return &term.ArrayPattern{Elems: parts}
	case core.Construct:
		return &term.ConstructPattern{Name: p.name, Args: parts}
	case core.Record:
		record := &term.RecordPattern{}
		for i, label := range labels {
			record.Fields = append(record.Fields, &term.FieldPattern{Label: label, Pattern: parts[i]})
		}
		return record
	}
	return &term.WildPattern{}
}
