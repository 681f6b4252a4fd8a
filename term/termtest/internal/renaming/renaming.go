package renaming

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Same reports whether a renaming turns a into b. A typing that has a nil part,
// or is past the default limits, must be the same as it stands.
func Same(a, b types.Typing) bool {
	left, right := read(a), read(b)
	if left == nil || right == nil {
		return left == right && a.Equal(b)
	}
	return len(left.colours) == len(right.colours) && pair(left, right)
}

// A graph is a typing with numbers for its variables.
type graph struct {
	nodes   []node // parts before wholes, so the last is the root
	colours []int  // by variable
}

type node struct {
	label    string
	parts    []int
	set      bool // the parts have no order
	variable int  // or -1
}

type reader struct {
	graph
	known     map[string]int // nodes that are written alike are one
	variables map[types.Var]int
	binders   map[string]int // the depth at which each name in scope is bound
	limits    term.Limits
	broken    bool
}

func read(t types.Typing) *graph {
	r := reader{known: map[string]int{}, variables: map[types.Var]int{}, binders: map[string]int{}, limits: term.Limits{}.WithDefaults()}
	root := node{label: "|-", parts: []int{r.typ(t.Type, 0)}, variable: -1}
	for _, name := range t.Names() {
		root.label += strconv.Quote(name)
		root.parts = append(root.parts, r.typ(t.Context[name], 0))
	}
	if r.add(root); r.broken {
		return nil
	}
	return &r.graph
}

func key(label string, numbers ...int) string {
	bytes := append(binary.AppendUvarint(nil, uint64(len(label))), label...)
	for _, n := range numbers {
		bytes = binary.AppendVarint(bytes, int64(n))
	}
	return string(bytes)
}

func (r *reader) add(n node) int {
	k := key(n.label, append([]int{n.variable}, n.parts...)...)
	if _, ok := r.known[k]; !ok {
		r.known[k], r.nodes = len(r.nodes), append(r.nodes, n)
	}
	return r.known[k]
}

// typ reads a type that is inside so many arrows, refinements and constructors.
func (r *reader) typ(t types.Type, depth int) int {
	r.limits.TypeSize--
	r.limits.Depth--
	defer func() { r.limits.Depth++ }()
	if r.broken = r.broken || r.limits.TypeSize < 0 || r.limits.Depth < 0 || absent(t); r.broken {
		return 0
	}
	n := node{label: "dyn", variable: -1}
	switch t := t.(type) {
	case *types.Var:
		if _, ok := r.variables[*t]; !ok {
			r.variables[*t], r.colours = len(r.colours), append(r.colours, 0)
		}
		n.label, n.variable = "'"+strconv.FormatBool(t.Sequence), r.variables[*t]
	case *types.Con:
		n.label = "con " + t.Name
		for _, arg := range t.Args {
			n.parts = append(n.parts, r.typ(arg, depth+1))
		}
	case *types.Record:
		n.label = "record"
		byLabel := func(a, b types.Field) int { return strings.Compare(a.Label, b.Label) }
		for _, f := range slices.SortedStableFunc(slices.Values(t.Fields), byLabel) {
			n.label, n.parts = n.label+strconv.Quote(f.Label), append(n.parts, r.typ(f.Type, depth+1))
		}
		if t.Row != nil {
			n.parts = append(n.parts, r.typ(t.Row, depth+1))
		}
	case *types.Raises:
		n.label, n.parts = "raises "+strings.Join(slices.Sorted(slices.Values(t.Exceptions)), " "), []int{r.typ(t.Type, depth+1)}
	case *types.Arrow:
		n.label, n.parts = "->", []int{r.typ(t.Domain, depth+1)}
		defer r.bind(t.Param, depth)()
		n.parts = append(n.parts, r.typ(t.Result, depth+1))
	case *types.Refined:
		n.parts = []int{r.typ(t.Base, depth+1)}
		defer r.bind(t.Name, depth)()
		n.label = "| " + smt.Substitute(t.Predicate, func(v *smt.Term) *smt.Term {
			if at := r.binders[v.Name()]; at > 0 {
				return smt.Var("#"+strconv.Itoa(at), v.Sort())
			}
			return nil
		}).String()
	case *types.Intersection:
		if n.label, n.set, n.parts = `/\`, true, r.members(t, depth); len(n.parts) == 1 {
			return n.parts[0]
		}
	}
	return r.add(n)
}

func absent(t types.Type) bool {
	switch t := t.(type) {
	case *types.Var:
		return t == nil
	case *types.Con:
		return t == nil
	case *types.Arrow:
		return t == nil
	case *types.Record:
		return t == nil
	case *types.Raises:
		return t == nil
	case *types.Refined:
		return t == nil || t.Predicate == nil
	case *types.Intersection:
		return t == nil
	}
	return t == nil
}

func (r *reader) members(t *types.Intersection, depth int) (members []int) {
	for _, m := range t.Members {
		switch i := r.typ(m, depth); {
		case r.broken:
		case r.nodes[i].set:
			members = append(members, r.nodes[i].parts...)
		default:
			members = append(members, i)
		}
	}
	slices.Sort(members)
	return slices.Compact(members)
}

func (r *reader) bind(name string, depth int) (unbind func()) {
	old := r.binders[name]
	r.binders[name] = depth + 1
	return func() { r.binders[name] = old }
}

// A palette gives equal descriptions equal numbers, from 1.
type palette map[string]int

func (p palette) number(label string, parts ...int) int {
	k := key(label, parts...)
	if p[k] == 0 {
		p[k] = len(p) + 1
	}
	return p[k]
}

// refine returns a number for the whole graph under its colours, and gives each
// variable a new colour from the places where it stands.
func (g *graph) refine(p palette) int {
	inside := make([]int, len(g.nodes))
	for i, n := range g.nodes {
		var parts []int
		for _, part := range n.parts {
			parts = append(parts, inside[part])
		}
		if n.set {
			slices.Sort(parts)
		} else if n.variable >= 0 {
			parts = []int{g.colours[n.variable]}
		}
		inside[i] = p.number(n.label, parts...)
	}
	places, root := make([][]int, len(g.nodes)), len(g.nodes)-1
	for i, n := range slices.Backward(g.nodes) {
		if places[i] == nil && i != root {
			continue // an intersection that was flattened into another
		}
		slices.Sort(places[i])
		outside := p.number("in", append(places[i], inside[i])...)
		if n.variable >= 0 {
			g.colours[n.variable] = outside
		}
		for position, part := range n.parts {
			if n.set {
				position = 0
			}
			places[part] = append(places[part], p.number("at", outside, position))
		}
	}
	return inside[root]
}

// pair reports whether a renaming that respects the colours turns a into b.
func pair(a, b *graph) bool {
	var counts map[int]int
	for before := -1; before != len(counts); {
		p := palette{}
		if a.refine(p) != b.refine(p) || !slices.Equal(slices.Sorted(slices.Values(a.colours)), slices.Sorted(slices.Values(b.colours))) {
			return false
		}
		before, counts = len(counts), map[int]int{}
		for _, c := range a.colours {
			counts[c]++
		}
	}
	tied := slices.IndexFunc(a.colours, func(c int) bool { return counts[c] > 1 })
	if tied < 0 {
		return true
	}
	for candidate, c := range b.colours {
		if c == a.colours[tied] && pair(a.singling(tied), b.singling(candidate)) {
			return true
		}
	}
	return false
}

// singling returns g with a colour of its own for one variable.
func (g *graph) singling(variable int) *graph {
	colours := slices.Clone(g.colours)
	colours[variable] = -1
	return &graph{g.nodes, colours}
}
