// The checker follows the term, and looks for each part's derivation among the
// premises, so it ends even on a derivation that has a cycle. The first step
// that no rule allows aborts it.

package declarative

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type checker struct {
	*budget.Budget
	program  *core.Program
	table    map[string]*typ
	interned map[types.Type]*typ
	erased   map[types.Type]*typ // the types in operations

	rule string                // the one being checked
	free map[string]types.Type // the root's context
	weak []*typ                // the weak variables of the earlier top-level names
	assumptions
}

// assumptions are those under which one derivation for the whole term is checked.
type assumptions struct {
	given      map[string][]*meaning // the earlier top-level names that have not been used yet
	scope      map[*core.Binder]*meaning
	parameters map[string]int     // how many of each name are in scope
	keys       map[string]bool    // the names that those have in contexts
	fixed      map[*typ]int       // the weak variables, and those of annotations and of the patterns in scope
	stated     map[string]*typ    // what each variable of an annotation stands for
	picks      map[string]meaning // the overloaded terms, by their names in contexts
}

// pickPrefix begins the name that an overloaded term has in a context.
const pickPrefix = "any of "

// Check reports the first step of d that the rules do not allow.
func Check(ctx context.Context, d *term.Derivation, env *term.Env, limits term.Limits) (err error) {
	if d == nil {
		return term.Errorf(term.SyntaxError, term.Span{}, "the derivation is nil")
	}
	program, t, err := core.LowerDerivation(ctx, d, givenNames(d), core.Options{Env: env, Limits: limits})
	if err != nil {
		return err
	}
	defer budget.Catch(&err)
	c := &checker{Budget: budget.New(ctx, limits), program: program, free: d.Typing.Context}
	c.table, c.interned, c.erased = map[string]*typ{}, map[types.Type]*typ{}, map[types.Type]*typ{}
	j := c.root(d, t)
	for n := range j.needs {
		c.require(!strings.HasPrefix(n.name, pickPrefix), "an overloaded term is left in the context")
	}
	// Later definitions may instantiate whatever is not weak.
	for _, v := range c.restricted(t, j) {
		c.require(isWeak(v), "the term is not a value, so %s must be weak", v)
	}
	return nil
}

// givenNames returns the names that the T-Given leaves of a derivation are about.
func givenNames(root *term.Derivation) (names []string) {
	tops := []*term.Derivation{root}
	if root.Rule == "T-Inst" {
		tops = root.Premises
	}
	for _, top := range tops {
		for i := 0; top != nil && top.Rule == "T-Top" && i < len(top.Premises); i++ {
			if leaf := top.Premises[i]; leaf != nil && leaf.Rule == "T-Given" {
				if v, ok := leaf.Term.(*term.Var); ok && v != nil {
					names = append(names, v.Name)
				}
			}
		}
	}
	return names
}

func isWeak(v *typ) bool { return core.Weak(types.Var{Name: v.name}) }

// expansive reports whether t may make state, and so can have only one type.
func (c *checker) expansive(t core.Term) bool { return c.program.State && !t.Base().Value }

// restricted returns the variables of t's typing that the value restriction holds.
func (c *checker) restricted(t core.Term, j judgement) []*typ {
	if !c.expansive(t) {
		return nil
	}
	return append(c.variables(j.context()...), c.stored(j.typ)...)
}

func (c *checker) require(ok bool, format string, args ...any) {
	if !ok {
		budget.Abort(term.Errorf(term.TypeError, c.At, "the derivation is wrong at %s: %s", c.rule, fmt.Sprintf(format, args...)))
	}
}

// A step is a node of the derivation, while it is being checked.
type step struct {
	*checker
	judgement
	node   *term.Derivation
	taken  int           // the number of premises checked so far
	joined map[need]bool // what the context should be
}

// begin reads the conclusion of d, which must be about t.
func (c *checker) begin(d *term.Derivation, t core.Term) *step {
	c.require(d != nil && core.Explains(t, d.Term), "a premise is missing, or is about another term")
	s := &step{checker: c, node: d, joined: map[need]bool{}}
	s.focus()
	s.judgement = c.read(d.Typing)
	return s
}

// focus makes errors speak of this step.
func (s *step) focus() { s.rule, s.At = s.node.Rule, s.node.Term.Location() }

func (s *step) by(rule string) { s.require(s.node.Rule == rule, "the rule for this term is %s", rule) }

// next returns the premise that comes next, or nil.
func (s *step) next() *term.Derivation {
	if s.taken >= len(s.node.Premises) {
		return nil
	}
	return s.node.Premises[s.taken]
}

// aside checks the next premise, which must be about t, and joins no context.
func (s *step) aside(t core.Term) judgement {
	j := s.check(s.next(), t)
	s.taken++
	s.focus()
	return j
}

// premise checks the next premise, joins its context, and returns its type.
func (s *step) premise(t core.Term) *typ {
	j := s.aside(t)
	maps.Copy(s.joined, j.needs)
	return j.typ
}

func (s *step) equal(got, want *typ) {
	s.require(got == want, "the type %s should be %s", got, want)
}

func (s *step) end() judgement {
	s.require(s.taken == len(s.node.Premises), "there are too many premises")
	s.require(maps.Equal(s.needs, s.joined), "the context is not the one that the rule gives")
	return s.judgement
}

// follows reports whether specific is an instance of general that leaves the
// held variables alone. The witness is nil if it is not.
func (c *checker) follows(specific, general judgement, held []*typ) types.Substitution {
	witness, _, err := types.Instance(c.Context(), c.typing(specific, held), c.typing(general, held))
	c.Poll()
	c.require(err == nil, "%v", err)
	return witness
}

// root checks the two rules that may come before those for the term.
func (c *checker) root(d *term.Derivation, t core.Term) judgement {
	if d.Rule != "T-Inst" {
		return c.top(d, t)
	}
	// T-Inst: each member of the type follows from a premise by types.Instance,
	// which leaves the weak variables of earlier names alone. A term that is not a
	// value has one premise, and its members agree on what it may have stored.
	s := c.begin(d, t)
	s.require(len(d.Premises) == 1 || len(d.Premises) > 1 && !s.expansive(t), "there should be one premise")
	missing := slices.Clone(s.typ.members())
	for _, premise := range d.Premises {
		general, count := c.top(premise, t), len(missing)
		s.focus()
		var stored *typ
		restricted := c.con("stored", c.restricted(t, general)...)
		missing = slices.DeleteFunc(missing, func(member *typ) bool {
			witness := c.follows(judgement{s.needs, member}, general, c.weak)
			if witness == nil {
				return false
			}
			image := c.intern(witness.Apply(restricted.value))
			stored = cmp.Or(stored, image)
			s.require(image == stored, "the term is not a value, so it cannot have two types")
			return true
		})
		s.require(len(missing) < count, "the conclusion is no instance of the premise")
	}
	s.require(len(missing) == 0, "the conclusion is no instance of the premises")
	return s.judgement
}

// top checks T-Top. Its leaves give the typings of earlier top-level names
// (T-Given; those of one name in the order of their first uses) and the types that annotations' variables stand for (T-Where). Its
// last premise has the same type, and each use that it makes of an overloaded
// term is a member of that term's type.
func (c *checker) top(d *term.Derivation, t core.Term) judgement {
	c.assumptions = assumptions{
		given: map[string][]*meaning{}, scope: map[*core.Binder]*meaning{}, parameters: map[string]int{},
		keys: map[string]bool{}, fixed: map[*typ]int{}, stated: map[string]*typ{}, picks: map[string]meaning{},
	}
	if d == nil || d.Rule != "T-Top" {
		return c.check(d, t)
	}
	s := c.begin(d, t)
	for ; s.taken < len(d.Premises)-1; s.taken++ {
		s.assume(s.next())
	}
	main := s.aside(t)
	s.equal(s.typ, main.typ)
	for n := range main.needs {
		if options, overloaded := c.picks[n.name]; overloaded {
			s.require(c.follows(judgement{s.needs, n.typ}, options.judgement, options.held) != nil, "%s is not %s", n.typ, n.name)
		} else {
			s.require(s.needs[n], "the context lacks %s : %s", n.name, n.typ)
		}
	}
	return s.judgement
}

func (s *step) assume(leaf *term.Derivation) {
	s.require(leaf != nil && len(leaf.Premises) == 0, "an assumption must be a leaf")
	name, ok := leaf.Term.(*term.Var)
	s.require(ok && name != nil, "an assumption must be about a name")
	j := s.read(leaf.Typing)
	if leaf.Rule == "T-Where" {
		s.require(j.typ.simple && len(j.needs) == 0 && s.stated[name.Name] == nil, "%s must stand for one simple type", name.Name)
		s.stated[name.Name] = j.typ
		s.fix(s.variables(j.typ), +1)
		return
	}
	s.require(leaf.Rule == "T-Given", "an assumption must be T-Given or T-Where")
	for n := range j.needs {
		s.require(s.free[n.name] != nil, "%s needs %s, which is not in the root's context", name.Name, n.name)
	}
	weak := slices.DeleteFunc(s.variables(append(j.context(), j.typ)...), func(v *typ) bool { return !s.program.State || !isWeak(v) })
	s.fix(weak, +1)
	s.weak = append(s.weak, weak...)
	s.given[name.Name] = append(s.given[name.Name], &meaning{rule: "T-Use", judgement: j, held: weak})
}

func (c *checker) fix(vars []*typ, by int) {
	for _, v := range vars {
		c.fixed[v] += by
	}
}

// annotation returns the type that a written one stands for, and the variables
// that it holds. Unless it is a member of an intersection, each _ stays a variable.
func (c *checker) annotation(t types.Type, member bool) (stated *typ, held []*typ) {
	s := types.Substitution{}
	for _, v := range types.FreeVars(t) {
		if core.Wildcard(v) && !member {
			s[v] = &types.Var{Name: "any " + v.Name}
			continue
		}
		meaning := c.stated[v.String()]
		c.require(meaning != nil, "no T-Where says what %s stands for", &v)
		s[v], held = meaning.value, append(held, meaning)
	}
	return c.intern(s.Apply(types.Erase(t))), c.variables(held...)
}

// states requires that got is the type that an annotation stands for, given some
// type for each _.
func (s *step) states(a *core.Annotation, got *typ) {
	stated, held := s.annotation(a.Type, false)
	if got != stated {
		witness := s.follows(judgement{typ: got}, judgement{typ: stated}, held)
		s.equal(got, s.intern(witness.Apply(stated.value)))
	}
}
