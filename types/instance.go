// Instance turns the question into goals: each member that the general typing
// needs must match one of the members that the specific typing has in the same
// place. That is a search for a homomorphism, so it is NP-complete. Goals with
// one choice are matched first. The rest fall into groups that share no unbound
// variable, and each group is searched by itself, outward from the goals that
// are already anchored. In a wide intersection, an index from each part to the
// members that hold it leaves an anchored goal few candidates. A group on which
// that search thrashes goes to a slower one that looks ahead (lookahead.go).

package types

import (
	"context"
	"errors"
	"strconv"
)

// Instance reports whether specific follows from general, and returns the
// substitution that shows it. It follows if, after the substitution, it differs
// only by more names in its context, more members in its context and in the
// domains along its type's chain of results, and fewer members in an
// intersection that is the whole type. Any term that has the general typing
// then has the specific one.
//
// The variables of the two typings are unrelated, even if they have the same
// names. A sequence variable counts as a variable, and dyn as a base type. A row
// variable stands for the fields that its record does not mention.
//
// The error is that of ctx, or says that a typing is not of rank 2 or has a
// refinement, a raises clause or a nil part. The search can take exponential
// time, though not on the typings of ordinary programs.
func Instance(ctx context.Context, specific, general Typing) (Substitution, bool, error) {
	m := &matcher{ctx: ctx, err: ctx.Err()}
	m.table = newTable(m.stopped)
	have, need := m.layOut(specific), m.layOut(general)
	if m.err != nil {
		return nil, false, m.err
	}
	alternatives := []class{need.typ}
	if m.entries[have.typ].rank > 1 { // it must come from a single member
		alternatives = m.members(need.typ)
	}
	for _, need.typ = range alternatives {
		if witness := m.witness(have, need, general); witness != nil || m.err != nil {
			return witness, witness != nil, m.err
		}
	}
	return nil, false, nil
}

// witness returns the substitution that makes have follow from need, or nil.
func (m *matcher) witness(have, need layout, general Typing) Substitution {
	opened := m.open(have.typ, need.typ, general)
	if opened != nil {
		need = m.layOut(opened.ApplyTyping(Typing{general.Context, m.entries[need.typ].example}))
	}
	m.goals, m.trail, m.image = nil, nil, make([]class, len(m.entries))
	if !m.pose(have, need) || !m.solve() {
		return nil
	}
	witness := Substitution{}
	for _, c := range m.trail {
		if v, ok := m.entries[c].example.(*Var); ok {
			witness[*v] = m.entries[m.image[c]].example
		}
	}
	for v, arrows := range opened {
		witness[v] = witness.Apply(arrows)
		for _, helper := range FreeVars(arrows) {
			delete(witness, helper)
		}
	}
	return witness
}

// open deals with a pattern that ends in a variable where the target still has
// intersections. The variable stands for a simple type, which has one member of
// each, so open replaces it by enough arrows between new variables.
func (m *matcher) open(target, pattern class, general Typing) Substitution {
	for m.entries[pattern].form == arrowForm && m.entries[target].form == arrowForm {
		pattern, target = m.entries[pattern].parts[1], m.entries[target].parts[1]
	}
	if m.entries[pattern].form != varForm || m.entries[target].rank < 2 {
		return nil
	}
	longest := ""
	for _, v := range general.FreeVars() {
		if len(v.Name) > len(longest) {
			longest = v.Name
		}
	}
	sides := []Type{&Var{Name: longest + "0"}}
	for ; m.entries[target].rank > 1; target = m.entries[target].parts[1] {
		sides = append(sides, &Var{Name: longest + strconv.Itoa(len(sides))})
	}
	return Substitution{{Name: m.entries[pattern].name}: Func(sides[0], sides[1:]...)}
}

// Equivalent reports whether each typing is an [Instance] of the other: whether
// they are the same up to renaming, order, and members that others imply.
func Equivalent(ctx context.Context, a, b Typing) (bool, error) {
	_, ok, err := Instance(ctx, a, b)
	if ok {
		_, ok, err = Instance(ctx, b, a)
	}
	return ok, err
}

var errNotRank2 = errors.New("types: only rank-2 typings without refinements or nil parts can be compared")

type matcher struct {
	*table
	ctx   context.Context
	err   error
	steps int

	goals []goal
	image []class // what each part of the general typing is matched with, or 0
	trail []class // the parts that have an image, oldest first
	pairs [][2]class
}

func (m *matcher) stopped() bool {
	if m.steps++; m.steps%1024 == 0 && m.err == nil {
		m.err = m.ctx.Err()
	}
	return m.err != nil
}

// A layout is a typing in classes.
type layout struct {
	names   []string
	context map[string]class
	typ     class
}

func (m *matcher) layOut(t Typing) layout {
	l := layout{names: t.Names(), context: map[string]class{}, typ: m.classOf(t.Type)}
	ok := true
	for _, name := range l.names {
		l.context[name] = m.classOf(t.Context[name])
		ok = ok && m.isRank1(l.context[name])
	}
	c := l.typ
	for ; m.entries[c].form == arrowForm; c = m.entries[c].parts[1] {
		ok = ok && m.isRank1(m.entries[c].parts[0])
	}
	if !(ok && m.isRank1(c) && (c == l.typ || m.entries[c].rank == 0)) && m.err == nil {
		m.err = errNotRank2
	}
	return l
}

func (m *matcher) isRank1(c class) bool {
	for _, member := range m.members(c) {
		if e := &m.entries[member]; e.rank > 0 && e.form != sequenceForm {
			return false
		}
	}
	return m.entries[c].plain
}

// A goal asks that one of the patterns match one of the targets. At most one of
// the two is more than a single class.
type goal struct {
	patterns []class
	targets  *targets
	hint     int // the choice to try first
	vars     []class
}

// pose lists the goals, and reports whether each has anything to match.
func (m *matcher) pose(have, need layout) bool {
	within := func(pattern, target class) {
		choices, patterns := &targets{members: m.members(target)}, m.members(pattern)
		for i := range patterns {
			m.goals = append(m.goals, goal{patterns: patterns[i : i+1], targets: choices, hint: i})
		}
	}
	pattern, target := need.typ, have.typ
	for m.entries[pattern].form == arrowForm && m.entries[target].form == arrowForm {
		p, t := m.entries[pattern].parts, m.entries[target].parts
		within(p[0], t[0])
		pattern, target = p[1], t[1]
	}
	for i, member := range m.members(target) {
		if m.entries[member].rank > 1 {
			return false
		}
		m.goals = append(m.goals, goal{patterns: m.members(pattern), targets: &targets{members: []class{member}}, hint: i})
	}
	for _, name := range need.names {
		if have.context[name] == 0 {
			return false
		}
		within(need.context[name], have.context[name])
	}
	return true
}

// match extends the images so that pattern becomes target. If it cannot, it may
// leave some behind for undo.
func (m *matcher) match(pattern, target class) bool {
	for m.pairs = append(m.pairs[:0], [2]class{pattern, target}); len(m.pairs) > 0; {
		last := len(m.pairs) - 1
		pattern, target, m.pairs = m.pairs[last][0], m.pairs[last][1], m.pairs[:last]
		p, t := &m.entries[pattern], &m.entries[target]
		switch {
		case m.stopped(), m.image[pattern] != 0 && m.image[pattern] != target:
			return false
		case m.image[pattern] != 0, p.ground && pattern == target:
			continue
		case p.form == varForm || p.form == sequenceForm:
		case p.form == intersectionForm: // all its members must become the one type
			for _, member := range p.parts {
				m.pairs = append(m.pairs, [2]class{member, target})
			}
		case p.form == recordForm && t.form == recordForm:
			if !m.pairFields(*p, *t) {
				return false
			}
		case p.form != t.form || len(p.parts) != len(t.parts) || p.form == conForm && p.name != t.name:
			return false
		default:
			for i := range p.parts {
				m.pairs = append(m.pairs, [2]class{p.parts[i], t.parts[i]})
			}
		}
		m.image[pattern], m.trail = target, append(m.trail, pattern)
	}
	return true
}

func (m *matcher) undo(mark int) {
	for _, c := range m.trail[mark:] {
		m.image[c] = 0
	}
	m.trail = m.trail[:mark]
}
