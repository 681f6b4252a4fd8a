// The checker follows the term, and looks for each part's derivation among the
// premises, so it ends even on a derivation that has a cycle. The first step
// that no rule allows aborts it.

package declarative

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type checker struct {
	*budget.Budget
	env      *term.Env
	table    map[string]*typ
	interned map[types.Type]*typ

	rule   string                // the one being checked
	free   map[string]types.Type // the root's context
	scope  map[string]*meaning
	keys   map[string]bool    // the names that the parameters in scope have in contexts
	fixed  map[*typ]int       // the variables of annotations, and of the patterns in scope
	stated map[string]*typ    // what each variable of an annotation stands for
	picks  map[string]meaning // the overloaded terms, by their names in contexts
}

// pickPrefix begins the name that an overloaded term has in a context.
const pickPrefix = "any of "

// Check reports the first step of d that the rules do not allow.
func Check(ctx context.Context, d *term.Derivation, env *term.Env, limits term.Limits) (err error) {
	if d == nil {
		return term.Errorf(term.SyntaxError, term.Span{}, "the derivation is nil")
	}
	if err := term.Validate(ctx, d.Term, env, limits); err != nil {
		return err
	}
	defer budget.Catch(&err)
	c := &checker{
		Budget: budget.New(ctx, limits), env: env, table: map[string]*typ{}, interned: map[types.Type]*typ{},
		free: d.Typing.Context, scope: map[string]*meaning{}, keys: map[string]bool{},
		fixed: map[*typ]int{}, stated: map[string]*typ{}, picks: map[string]meaning{},
	}
	for n := range c.root(d).needs {
		c.require(!strings.HasPrefix(n.name, pickPrefix), "an overloaded term is left in the context")
	}
	return nil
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
func (c *checker) begin(d *term.Derivation, t term.Term) *step {
	c.require(d != nil && isNode(d.Term) && d.Term == t, "a premise is missing, or is about another term")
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
func (s *step) aside(t term.Term) judgement {
	j := s.check(s.next(), t)
	s.taken++
	s.focus()
	return j
}

// premise checks the next premise, joins its context, and returns its type.
func (s *step) premise(t term.Term) *typ {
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
func (c *checker) root(d *term.Derivation) judgement {
	if d.Rule != "T-Inst" {
		return c.top(d, d.Term)
	}
	// T-Inst: each member of the type follows from the premise by types.Instance.
	s := c.begin(d, d.Term)
	s.require(len(d.Premises) == 1, "there should be one premise")
	general := c.top(d.Premises[0], d.Term)
	s.focus()
	for _, member := range s.typ.members() {
		s.require(c.follows(judgement{s.needs, member}, general, nil) != nil, "the conclusion is no instance of the premise")
	}
	return s.judgement
}

// top checks T-Top. Its leaves give the typings of earlier top-level names
// (T-Given) and the types that annotations' variables stand for (T-Where). Its
// last premise has the same type, and each use that it makes of an overloaded
// term is a member of that term's type.
func (c *checker) top(d *term.Derivation, t term.Term) judgement {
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
	s.require(leaf.Rule == "T-Given" && s.scope[name.Name] == nil, "an assumption must be T-Given or T-Where, once for each name")
	for n := range j.needs {
		s.require(s.free[n.name] != nil, "%s needs %s, which is not in the root's context", name.Name, n.name)
	}
	s.scope[name.Name] = &meaning{rule: "T-Use", judgement: j}
}

func (c *checker) fix(vars []*typ, by int) {
	for _, v := range vars {
		c.fixed[v] += by
	}
}

// annotation returns the type that a written one stands for.
func (c *checker) annotation(t types.Type) *typ {
	s := types.Substitution{}
	for _, v := range types.FreeVars(t) {
		c.require(c.stated[v.String()] != nil, "no T-Where says what %s stands for", &v)
		s[v] = c.stated[v.String()].value
	}
	return c.intern(s.Apply(types.Erase(t)))
}
