// Package coverage finds the values that a match misses, and the cases that no
// value reaches.
//
// The cases are the rows of a matrix, which is split on the heads in its first
// column as a decision tree would be (Maranget, Warnings for pattern matching,
// 2007). A row is reached if it comes first at some leaf, and a leaf with no row
// is a missing case. Rows are grouped by a table, so n constructors cost n steps.
package coverage

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

// Warnings returns those for the matches in a declaration, in source order. It may abort through b.
func Warnings(b *budget.Budget, d *core.Decl) (warnings term.ErrorList) {
	if d.Library || d.Errs != nil || !d.Tests {
		return nil
	}
	check := func(at term.Node, cases []*core.Case, total bool) {
		warnings = append(warnings, cover(b, at, cases, total)...)
	}
	bindings := func(bindings []*core.Binding) {
		for _, binding := range bindings {
			if _, plain := core.Plain(binding.Pattern); !plain {
				check(binding.Source.Pattern, []*core.Case{{Pattern: binding.Pattern}}, true)
			}
		}
	}
	bindings(d.Bindings)
	for _, binding := range d.Bindings {
		core.Inspect(binding.Value, func(t core.Term) bool {
			b.Spend(1)
			switch t := t.(type) {
			case *core.Lambda:
				check(t.Source, t.Cases, true)
			case *core.Let:
				bindings(t.Bindings)
			case *core.Match:
				check(t.Source, t.Cases, true)
			case *core.Handle:
				check(t.Source, t.Returns, t.Returns != nil)
				check(t.Source, t.Handlers, false)
			}
			return true
		})
	}
	slices.SortStableFunc(warnings, func(x, y *term.Error) int {
		return cmp.Or(cmp.Compare(x.Span.Start.Line, y.Span.Start.Line), cmp.Compare(x.Span.Start.Column, y.Span.Start.Column))
	})
	return warnings
}

// mostSteps bounds the work on one match, which can be exponential.
const mostSteps = 5_000_000

// cover checks some cases, which must fit every value if total is set.
func cover(outer *budget.Budget, at term.Node, cases []*core.Case, total bool) (warnings term.ErrorList) {
	if len(cases) == 0 || len(cases) == 1 && cases[0].Guard == nil && isPlain(cases[0].Pattern) {
		return nil
	}
	warn := func(code term.Code, at term.Node, example, message string) {
		warnings = append(warnings, &term.Error{Kind: term.Warning, Code: code, Span: at.Location(), Node: at, Name: example, Message: message})
	}
	limits := outer.Limits
	limits.Steps = mostSteps
	m := &matrix{Budget: budget.New(outer.Context(), limits), cases: cases, reached: make([]bool, len(cases))}
	var missing *examples
	err := m.Try(func() {
		rows := make([]row, len(cases))
		for i, c := range cases {
			rows[i] = row{i, push(m.simplify(c.Pattern), nil)}
		}
		missing = m.split(rows, 1)
	})
	outer.At = at.Location()
	outer.Spend(m.Spent())
	if err != nil {
		outer.Poll()
		warn("", at, "", "these patterns are too intricate to be checked for missing and unused cases")
		return warnings
	}
	if missing != nil && total {
		const width = 200
		example := term.Abbreviate(missing.first, width)
		message := "no case fits " + example + ", for example"
		if slices.ContainsFunc(cases, func(c *core.Case) bool { return c.Guard != nil }) {
			message += ", unless a guard lets it through"
		}
		warn(term.MissingCase, at, example, message)
	}
	for i, c := range cases {
		if !m.reached[i] {
			warn(term.UnusedCase, c.Pattern.Base().Source, "", "this case is never reached, since those before it take all that it fits")
		}
	}
	return warnings
}

func isPlain(p core.Pattern) bool {
	_, plain := core.Plain(p)
	return plain
}

type matrix struct {
	*budget.Budget
	cases   []*core.Case
	reached []bool
}

// A row is what is left to test of one case.
type row struct {
	index   int
	columns *columns
}

type columns struct {
	first *pattern
	rest  *columns
	wild  bool // all of them fit anything
}

func push(p *pattern, rest *columns) *columns {
	return &columns{p, rest, p == nil && (rest == nil || rest.wild)}
}

// examples has a pattern for each column, and after the last an empty entry.
type examples struct {
	first term.Pattern
	rest  *examples
}

func (m *matrix) anything(n int, rest *examples) *examples {
	m.Spend(n)
	for range n {
		rest = &examples{&term.WildPattern{}, rest}
	}
	return rest
}

// split marks the rows that are reached, and returns values that none fits, or nil.
func (m *matrix) split(rows []row, width int) (missing *examples) {
	for ; len(rows) > 0 && (width == 0 || rows[0].columns.wild); rows = rows[1:] {
		m.reached[rows[0].index] = true
		if m.cases[rows[0].index].Guard == nil {
			return nil
		}
	}
	if len(rows) == 0 {
		return m.anything(width, &examples{})
	}
	m.Enter()
	defer m.Leave()
	groups, others := m.group(rows)
	for _, g := range groups {
		if found := m.split(m.specialise(g), width-1+g.arity()); missing == nil && found != nil {
			missing = g.rebuild(found)
		}
	}
	if absent := absentFrom(groups); absent != nil {
		if found := m.split(others, width-1); missing == nil && found != nil {
			missing = &examples{absent, found}
		}
	}
	return missing
}

// A group is the rows that a value with one head may fit.
type group struct {
	*pattern          // the first with that head
	labels   []string // of a record: all that some row names
	rows     []row
}

// group sorts rows by their heads. It also returns those that fit any head, without
// their first column.
func (m *matrix) group(rows []row) (groups []*group, others []row) {
	byHead := map[head]*group{}
	var wild []row
	var add func(r row, p *pattern)
	add = func(r row, p *pattern) {
		m.Enter()
		defer m.Leave()
		r.columns = &columns{first: p, rest: r.columns.rest}
		switch {
		case p == nil:
			m.Spend(len(groups))
			wild, others = append(wild, r), append(others, row{r.index, r.columns.rest})
			for _, g := range groups {
				g.rows = append(g.rows, r)
			}
		case p.alternatives != nil:
			for _, alternative := range p.alternatives {
				add(r, alternative)
			}
		default:
			g := byHead[p.head]
			if g == nil {
				m.Spend(len(wild))
				g = &group{pattern: p, rows: slices.Clone(wild)}
				byHead[p.head], groups = g, append(groups, g)
			}
			g.rows, g.labels = append(g.rows, r), append(g.labels, p.labels()...)
		}
	}
	for _, r := range rows {
		add(r, r.columns.first)
	}
	for _, g := range groups {
		slices.Sort(g.labels)
		g.labels = slices.Compact(g.labels)
	}
	return groups, others
}

func (g *group) arity() int { return max(len(g.args), len(g.labels)) }

// specialise replaces the first column of a group by those for its head's parts.
func (m *matrix) specialise(g *group) []row {
	for i, r := range g.rows {
		m.Spend(1 + g.arity())
		parts, rest := make([]*pattern, g.arity()), r.columns.rest
		if p := r.columns.first; p != nil && g.labels == nil {
			copy(parts, p.args)
		} else if p != nil {
			for j, label := range p.labels() {
				place, _ := slices.BinarySearch(g.labels, label)
				parts[place] = p.args[j]
			}
		}
		for _, part := range slices.Backward(parts) {
			rest = push(part, rest)
		}
		g.rows[i].columns = rest
	}
	return g.rows
}
