// What an unknown sees of its parameters. A key is seen through the measures of its
// class, its constructor and the elements at its root. A measure with more parameters
// is given the unknown's own, and the variables that the goal gives it, which stand
// for any element. Sizes and each kind of element are then solved for apart.

package abstract

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// A Sight says what an unknown sees of a key, besides the measures that the goal
// depends on and the elements at the root.
type Sight struct {
	// Roots adds the constructor and the enumerations at the root.
	Roots bool
	// Others adds the program's other measures.
	Others bool
	// Children adds the measures of its fields, and its other numbers.
	Children bool
	// Companions adds its size. Its least and greatest element take the place of
	// those at the root.
	Companions bool
}

// An axis is a term over an unknown's parameters.
type axis struct {
	term  *smt.Term
	of    *smt.Term // the parameter that it is about
	class *class
	own   bool // it is about a value that the unknown describes
	root  bool // it says which constructor built a key
}

// A view is all the axes of one unknown.
type view struct {
	*classes
	Sight
	axes    []axis
	values  []axis // those that a measure may be given
	current axis   // the parameter at hand
}

// These bound a view, whose cells can be exponential in its boolean axes.
const (
	mostRoots   = 4
	mostChoices = 3
	mostAxes    = 40
)

// look returns the view of some parameters, the last of which are the unknown's own.
func (cs *classes) look(sight Sight, params []*smt.Term, own int, ghosts []*smt.Term) *view {
	v := &view{classes: cs, Sight: sight}
	for _, p := range slices.Concat(ghosts, params) {
		v.values = append(v.values, axis{term: p, class: cs.of(p)})
	}
	for i, a := range v.values {
		if v.current = (axis{of: a.term, own: i >= len(v.values)-own}); a.class.family == nil {
			v.add(a.term, a.class)
		} else {
			v.key(a.term, a.class)
		}
	}
	for _, ghost := range ghosts {
		if !slices.ContainsFunc(v.axes, func(a axis) bool { return a.term != ghost && logic.Contains(a.term, equalTo(ghost)) }) {
			v.axes = slices.DeleteFunc(v.axes, func(a axis) bool { return a.term == ghost })
			continue
		}
		for _, p := range params {
			if c := cs.of(p); c == cs.of(ghost) && c.family == nil && p.Sort() == smt.IntSort {
				v.add(smt.Eq(ghost, p), nil)
				v.add(smt.Lt(ghost, p), nil)
			}
		}
	}
	return v
}

func (v *view) add(t *smt.Term, c *class) *axis {
	if logic.IsConstant(t) || len(v.axes) == mostAxes || slices.ContainsFunc(v.axes, func(a axis) bool { return smt.Equal(a.term, t) }) {
		return &axis{}
	}
	v.axes = append(v.axes, axis{term: t, of: v.current.of, class: c, own: v.current.own})
	return &v.axes[len(v.axes)-1]
}

// where adds an axis that has a meaning only where a condition holds.
func (v *view) where(cond, t *smt.Term, c *class) {
	if t.Sort() == smt.BoolSort {
		v.add(logic.And(cond, t), c)
	} else {
		v.add(logic.Ite(cond, t, smt.Int(0)), c)
	}
}

// key adds the axes of a parameter that is a key.
func (v *view) key(key *smt.Term, c *class) {
	measured := v.measures(key, c, smt.Bool(true), v.values)
	family := c.family.Constructors
	if !measured && c.family == v.Nil.Family {
		return
	}
	for _, k := range family[1:] {
		if len(family) <= mostRoots || !measured || v.Children {
			v.add(v.Built(k, key), nil).root = measured
		}
	}
	for _, k := range family {
		v.fields(k, key, c, v.Built(k, key), false)
	}
}

// fields adds the axes of those that a key has where cond holds. A parameter with only
// one constructor is no more than its fields, and a field with only one is looked into.
func (v *view) fields(k *measure.Constructor, key *smt.Term, c *class, cond *smt.Term, inner bool) {
	product := logic.IsTrue(cond)
	siblings := make([]axis, len(k.Fields))
	for i := range siblings {
		siblings[i] = axis{term: k.Select(i, key), class: v.field(c, k, i)}
	}
	for i, f := range siblings {
		switch choices := k.Fields[i].Choices; {
		case f.class.family != nil && len(f.class.family.Constructors) == 1 && !inner && f.class != c:
			v.fields(f.class.family.Constructors[0], f.term, f.class, cond, true)
		case f.class.family != nil && (product || v.Children && v.current.own && !inner):
			v.measures(f.term, f.class, cond, siblings)
		case f.class.family != nil:
		case 0 < choices && choices <= mostRoots:
			for tag := 1; tag < choices && v.Roots; tag++ {
				v.where(cond, smt.Eq(f.term, smt.Int(int64(tag))), nil)
			}
		case f.class.ordered() && v.Companions:
		case f.class.ordered() && (f.class.traits&ranked != 0 || v.Children), (product || v.Children) && f.class.traits&tested != 0:
			v.where(cond, f.term, f.class)
		}
	}
}

// measures adds those of a key, with their other arguments from among the values.
// It reports whether any applies.
func (v *view) measures(key *smt.Term, c *class, cond *smt.Term, values []axis) (found bool) {
	for _, s := range v.signatures {
		if s.result.find().family != nil || !v.applies(s, c) {
			continue
		}
		found = true
		given := values
		if v.Companions && s.Sort == smt.BoolSort { // its facts tie it to the least and the greatest
			given = slices.DeleteFunc(slices.Clone(values), func(a axis) bool { return !slices.Contains(v.ghosts, a.term) })
		}
		for _, args := range v.arguments(s, key, given) {
			v.where(cond, s.Apply(args...), s.result.find())
		}
	}
	return found
}

// applies reports whether a measure is worth taking of a class. A sum or a count is
// worth it for any list of the same elements, since they may end up in the goal's.
func (v *view) applies(s *signature, c *class) bool {
	subject := s.params[s.Subject].find()
	if subject == c {
		return true
	}
	shared := func(f field) bool {
		return slices.ContainsFunc(c.fields, func(g field) bool { return f.class.find() == g.class.find() })
	}
	return subject.family == c.family && slices.ContainsFunc(subject.fields, shared) &&
		(s.Sort == smt.IntSort || len(s.Params) > 1 || v.Children)
}

// arguments returns a few ways to give a measure all its arguments.
func (v *view) arguments(s *signature, subject *smt.Term, values []axis) [][]*smt.Term {
	ways := [][]*smt.Term{nil}
	for i, param := range s.params {
		var choices []*smt.Term
		for _, a := range values {
			if a.class.find() == param.find() && a.term != subject && a.term.Sort() == smt.IntSort {
				choices = append(choices, a.term)
			}
		}
		if i == s.Subject {
			choices = []*smt.Term{subject}
		}
		var longer [][]*smt.Term
		for _, way := range ways {
			for _, choice := range choices {
				longer = append(longer, append(slices.Clip(way), choice))
			}
		}
		ways = longer[:min(len(longer), mostChoices)]
	}
	return ways
}

// packs divides the axes among unknowns that are solved for apart: one for each kind
// of element, and one for all other numbers. The booleans are in each.
func (v *view) packs() [][]axis {
	kinds := []*class{nil}
	for _, a := range v.axes {
		if a.term.Sort() == smt.IntSort && a.class.ordered() && !slices.Contains(kinds, a.class) {
			kinds = append(kinds, a.class)
		}
	}
	var packs [][]axis
	for _, kind := range kinds {
		pack := slices.DeleteFunc(slices.Clone(v.axes), func(a axis) bool {
			switch {
			case a.term.Sort() == smt.BoolSort:
				return a.root && (kind == nil || kind.traits&ranked == 0 && !v.Companions) && !v.Roots
			case kind != nil:
				return a.class != kind
			}
			return a.class.ordered() && (a.class.traits&added == 0 || a.term.Op() != smt.OpVar)
		})
		if len(kinds) == 1 || slices.ContainsFunc(pack, func(a axis) bool { return a.term.Sort() == smt.IntSort || a.root && kind == nil }) {
			packs = append(packs, pack)
		}
	}
	return packs
}

// between returns the guesses that an element is no less than the least of two others,
// or no greater than the greatest. One of the unknown's own values is set against two
// that it is given, and if it has several, one that it is given against two of them.
func between(pack []axis, params []*smt.Term) (guesses []*smt.Term) {
	element := func(i int, own bool) bool {
		return pack[i].term.Sort() == smt.IntSort && pack[i].class.ordered() && pack[i].own == own
	}
	for r := range pack {
		for a := range pack {
			for b := range a {
				own := pack[r].own
				if !element(r, own) || !element(a, !own) || !element(b, !own) || pack[a].of == pack[b].of || !own && pack[r].term == pack[r].of {
					continue
				}
				if pack[r].alike(pack[a]) && pack[r].alike(pack[b]) {
					guesses = append(guesses,
						smt.Or(smt.Ge(params[r], params[a]), smt.Ge(params[r], params[b])),
						smt.Or(smt.Le(params[r], params[a]), smt.Le(params[r], params[b])))
				}
			}
		}
	}
	return guesses
}

// alike reports whether two axes may stand for the same kind of element: it is no
// use to set the least of one value against the greatest of another.
func (a axis) alike(b axis) bool {
	return a.term == a.of || b.term == b.of || a.term.Name() == b.term.Name()
}

// unit names what an axis measures.
func (a axis) unit() string {
	if a.class == nil || !a.class.ordered() {
		return ""
	}
	return strconv.Itoa(a.class.id)
}

// inScope returns the ghosts that were named before an unknown was.
func (cs *classes) inScope(unknown string) (ghosts []*smt.Term) {
	const mostGhosts = 2
	for _, g := range cs.ghosts {
		if len(ghosts) < mostGhosts && refine.Marked(g.Name(), refine.ContextMark) && number(g.Name()) < number(unknown) {
			ghosts = append(ghosts, g)
		}
	}
	return ghosts
}

// number returns the one that ends a name. The generator's names count up.
func number(name string) int {
	n, _ := strconv.Atoi(name[strings.LastIndexFunc(name, func(r rune) bool { return !unicode.IsDigit(r) })+1:])
	return n
}
