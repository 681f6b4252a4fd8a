// The solver's public face. Each answer is written in the caller's variables, so
// two answers that are the same are written the same. The only new variable is the
// row that two open records come to share, which is named in order of appearance.

package setunify

import (
	"cmp"
	"context"
	"encoding/binary"
	"iter"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Unify is [Config.Solve] for the one constraint a ≐ b.
func (c Config) Unify(ctx context.Context, a, b types.Type) iter.Seq2[types.Substitution, error] {
	return c.Solve(ctx, []Constraint{{a, b}})
}

// Solve is the paper's second phase, and a set unifier in its own right. It
// yields a complete set of unifiers: every substitution that satisfies the
// constraints is an instance of one of them. Each comes once, and is found only
// when it is asked for. The first pairs the members of intersections by position,
// if that works. There is none if the constraints cannot be satisfied.
//
// A type variable stands for a simple type, and a sequence variable for one or
// more. A row variable stands for fields of simple types, and is mapped to a record
// or to another row variable. Constructors need no declaration. An error ends the
// sequence: a limit is reached, or a type has dyn, a refinement, a nil part, or a
// sequence variable as a member of an intersection.
func (c Config) Solve(ctx context.Context, constraints []Constraint) iter.Seq2[types.Substitution, error] {
	return func(yield func(types.Substitution, error) bool) {
		a := c.newAnswers(ctx)
		var answer types.Substitution
		err := a.Try(func() { answer = a.distinct(a.first(a.read(constraints))) })
		for err == nil && answer != nil && yield(answer, nil) {
			err = a.Try(func() { answer = a.distinct(a.another()) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// answers is the state of one run through the unifiers.
type answers struct {
	solver
	vars     []types.Var // in order of appearance
	nodes    map[types.Var]unify.Node
	names    map[unify.Node]string // the inverse of nodes
	rows     map[types.Var]bool
	exporter unify.Exporter
	numbers  map[string]int // of the types in answers, by their forms and parts
	seen     map[string]bool
}

func (c Config) newAnswers(ctx context.Context) *answers {
	a := &answers{solver: solver{Graph: unify.New(budget.New(ctx, c.Limits), &unify.Symbols{})}}
	a.numbers, a.seen = map[string]int{}, map[string]bool{}
	a.names, a.rows = map[unify.Node]string{}, map[types.Var]bool{}
	a.Exact = true
	if c.Trace != nil {
		a.show = func(n unify.Node) string { return (&unify.Printer{Graph: a.Graph, Name: a.written}).Show(n) }
		a.observe = func(rule string, left, right unify.Node, outcome string) {
			c.Trace(term.Step{Rule: rule, Constraint: a.show(left) + " ≐ " + a.show(right), Outcome: outcome})
		}
	}
	return a
}

// written returns the caller's name for a variable, or else its number.
func (a *answers) written(v unify.Node) string { return cmp.Or(a.names[v], "t"+strconv.Itoa(int(v))) }

// read puts the constraints in the graph. Those between two sets come last, so
// that a failure elsewhere is found before any search.
func (a *answers) read(constraints []Constraint) [][2]unify.Node {
	a.Poll()
	importer := unify.Importer{Graph: a.Graph, Variable: func(v types.Var) unify.Node {
		kind := unify.Var
		if v.Sequence {
			kind = unify.Sequence
		}
		n := a.Fresh(kind)
		a.vars, a.names[n] = append(a.vars, v), v.Name
		return n
	}}
	var equations, sets [][2]unify.Node
	for _, c := range constraints {
		a.CheckSize(max(a.size(c.Left, false), a.size(c.Right, false)))
		e := [2]unify.Node{importer.Import(c.Left), importer.Import(c.Right)}
		if a.Kind(e[0]) == unify.Set && a.Kind(e[1]) == unify.Set {
			sets = append(sets, e)
		} else {
			equations = append(equations, e)
		}
	}
	a.nodes = importer.Vars
	return append(equations, sets...)
}

// size returns the number of nodes in t, and aborts unless t can be unified.
func (a *answers) size(t types.Type, isMember bool) int {
	var parts []types.Type
	ok := false
	switch t := t.(type) {
	case *types.Var:
		ok = t != nil && t.Name != "" && !(t.Sequence && isMember)
	case *types.Con:
		if ok = t != nil; ok {
			parts = t.Args
		}
	case *types.Arrow:
		if ok = t != nil; ok {
			parts = []types.Type{t.Domain, t.Result}
		}
	case *types.Intersection:
		if ok = t != nil && len(t.Members) > 0; ok {
			parts = t.Members
		}
	case *types.Record:
		if ok = t != nil; ok {
			parts = recordParts(t)
		}
		if ok && t.Row != nil {
			ok, a.rows[*t.Row] = !t.Row.Sequence, true
		}
	}
	if !ok {
		budget.Abort(term.Errorf(term.UnsupportedError, term.Span{},
			"set unification cannot take dyn, a refinement, a nil part, or an intersection that is empty or has a sequence variable as a member"))
	}
	a.Enter()
	size := 1
	_, isSet := t.(*types.Intersection)
	for _, part := range parts {
		size += a.size(part, isSet)
		a.CheckSize(size)
	}
	a.Leave()
	return size
}

// recordParts returns the types of a record's fields, and then its row variable.
func recordParts(r *types.Record) (parts []types.Type) {
	for _, f := range r.Fields {
		parts = append(parts, f.Type)
	}
	if r.Row != nil {
		parts = append(parts, r.Row)
	}
	return parts
}

// distinct returns the solution at hand, if one was found, or else the next that
// has not been given. It returns nil when there are no more.
func (a *answers) distinct(found bool) types.Substitution {
	for ; found; found = a.another() {
		if answer, key := a.answer(); !a.seen[key] {
			a.seen[key] = true
			return answer
		}
	}
	return nil
}

// answer reads the solution off the graph, with a key that only its equals share.
func (a *answers) answer() (types.Substitution, string) {
	images := make([]unify.Node, len(a.vars))
	for i, v := range a.vars {
		images[i] = a.nodes[v]
		if a.rows[v] && a.Kind(images[i]) != unify.Var {
			images[i] = a.Record(nil, images[i])
		}
	}
	a.exporter.Name = a.representatives()
	a.exporter.Begin(a.Graph)
	answer, numbers := types.Substitution{}, map[types.Type]int{}
	var key []byte
	for i, v := range a.vars {
		t := a.exporter.Export(images[i])
		if same, ok := t.(*types.Var); !ok || *same != v {
			answer[v] = t
		}
		for _, member := range slices.Sorted(a.numbered(types.Members(t), numbers)) {
			key = binary.AppendUvarint(key, uint64(member))
		}
		key = append(key, 0)
	}
	a.Spend(len(key))
	return answer, string(key)
}

// numbered yields a positive number for each simple type, which is the same for
// equal types throughout the run. known has those of the answer at hand.
func (a *answers) numbered(ts []types.Type, known map[types.Type]int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, t := range ts {
			if known[t] == 0 {
				known[t] = a.number(t, known)
			}
			if !yield(known[t]) {
				return
			}
		}
	}
}

func (a *answers) number(t types.Type, known map[types.Type]int) int {
	var (
		key   []byte
		parts []types.Type
	)
	switch t := t.(type) {
	case *types.Var:
		key = strconv.AppendQuote(strconv.AppendBool(key, t.Sequence), t.Name)
	case *types.Con:
		key, parts = strconv.AppendQuote(key, t.Name), t.Args
	case *types.Arrow:
		key, parts = append(key, '>'), []types.Type{t.Domain, t.Result}
	case *types.Record:
		key, parts = append(key, '{'), recordParts(t)
		for _, f := range t.Fields {
			key = strconv.AppendQuote(key, f.Label)
		}
		key = append(key, '}')
	}
	a.Enter()
	for n := range a.numbered(parts, known) {
		key = binary.AppendUvarint(key, uint64(n))
	}
	a.Leave()
	if a.numbers[string(key)] == 0 {
		a.numbers[string(key)] = len(a.numbers) + 1
	}
	return a.numbers[string(key)]
}

// representatives names each unbound variable after the first of the caller's
// that equals it and is of its kind. If there is none, a sequence variable has
// become a type variable, and keeps its name as far as that is free; or else it
// is a new row.
func (a *answers) representatives() func(unify.Node) string {
	names, taken := map[unify.Node]string{}, map[string]bool{}
	for _, v := range a.vars {
		n := a.Find(a.nodes[v])
		if kind := a.Kind(n); names[n] == "" && (kind == unify.Var && !v.Sequence || kind == unify.Sequence) {
			names[n] = v.Name
		}
		taken[v.Name] = taken[v.Name] || !v.Sequence
	}
	for _, v := range a.vars {
		if n := a.Find(a.nodes[v]); names[n] == "" && a.Kind(n) == unify.Var {
			for names[n] = v.Name; taken[names[n]]; {
				names[n] += "_"
			}
			taken[names[n]] = true
		}
	}
	rows := 0
	return func(n unify.Node) string {
		for names[n] == "" {
			rows++
			if name := "r" + strconv.Itoa(rows); !taken[name] {
				names[n] = name
			}
		}
		return names[n]
	}
}
