// Names are resolved here, apart from the engines' resolver, so that running a
// program checks that one too. One table holds the innermost meaning of each
// name, and each meaning points to the one that it hides. A module of the program
// is the list of what it bound, and opening it binds all that again. A module of
// the host or the library cannot be listed, so opening it binds only its path,
// which is then tried before every name that was bound earlier.

package eval

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
)

// A space is a kind of name.
type space uint8

const (
	valueSpace space = iota
	constructorSpace
	labelSpace
	moduleSpace
	openedSpace // has only the name "", for the open modules that are not the program's
)

type key struct {
	space space
	name  string
}

// A meaning is what a name stands for.
type meaning struct {
	key
	depth, slot int          // a variable: a slot of the function at some depth
	external    *primitive   // or else an external
	constructor *Constructor // a constructor, or the record that has a label
	arity       int          // of the constructor
	module      *module

	order  int // its place in scope.bound
	hidden *meaning
	opened bool // it came by an open, so the enclosing module does not export it
}

// A module is the program's, with its members, or else has only a path.
type module struct {
	members []*meaning
	index   map[key]*meaning
	path    string
}

type scope struct {
	innermost map[key]*meaning
	bound     []*meaning
}

func newScope() *scope { return &scope{innermost: map[key]*meaning{}} }

func (s *scope) bind(meanings ...*meaning) {
	for _, m := range meanings {
		m.order, m.hidden, s.innermost[m.key] = len(s.bound), s.innermost[m.key], m
		s.bound = append(s.bound, m)
	}
}

// unbind ends the scope that began when s.bound had the given length.
func (s *scope) unbind(length int) {
	for i := len(s.bound) - 1; i >= length; i-- {
		s.innermost[s.bound[i].key] = s.bound[i].hidden
	}
	s.bound = s.bound[:length]
}

// export ends a scope as unbind does, and returns what was declared in it.
func (s *scope) export(length int) *module {
	m := &module{index: map[key]*meaning{}}
	for _, member := range s.bound[length:] {
		if !member.opened {
			own := *member
			own.hidden, m.index[own.key] = m.index[own.key], &own
			m.members = append(m.members, &own)
		}
	}
	s.unbind(length)
	return m
}

// resolve returns the program's meaning for a name. If there is none, outer is
// the name to seek in the host, the prelude and the library, or is empty if the
// name is missing from a module of the program.
func (c *compiler) resolve(space space, name string) (found *meaning, outer string) {
	found = c.innermost[key{space, name}]
	if first, rest, qualified := cutModule(name); qualified && found == nil {
		return c.member(space, first, rest)
	}
	for o := c.innermost[key{space: openedSpace}]; o != nil && (found == nil || o.order > found.order); o = o.hidden {
		c.Spend(1)
		if full := o.module.path + "." + name; c.hasOuter(space, full) {
			return nil, full
		}
	}
	return found, name
}

// member resolves first.rest.
func (c *compiler) member(space space, first, rest string) (found *meaning, outer string) {
	found, outer = c.resolve(moduleSpace, first)
	for found != nil && found.module.index != nil {
		c.Spend(1)
		next, after, qualified := cutModule(rest)
		if !qualified {
			return found.module.index[key{space, rest}], ""
		}
		found, outer, rest = found.module.index[key{moduleSpace, next}], "", after
	}
	if found != nil {
		outer = found.module.path
	}
	if outer == "" {
		return nil, ""
	}
	return nil, outer + "." + rest
}

// hasOuter reports whether the host, the prelude or the library has a name.
func (c *compiler) hasOuter(space space, name string) bool {
	env := c.config.Env
	switch space {
	case valueSpace:
		return c.outerPrimitive(name) != nil || c.libraryValue(name) != nil
	case constructorSpace:
		_, ok := env.Constructor(name)
		return ok
	case moduleSpace:
		return env != nil && env.Library != nil && env.Library.HasModule(name)
	}
	return false
}

// findModule returns the module of a name. If there is none, the run ends here.
func (c *compiler) findModule(name string, at term.Node) *module {
	found, outer := c.resolve(moduleSpace, name)
	switch {
	case found != nil:
		return found.module
	case c.lacks(outer):
		c.fail(at, notInLibrary(name))
	case !c.hasOuter(moduleSpace, outer) && !c.hostHasModule(outer):
		c.stuck(at, "the module %s is not defined", name)
	}
	return &module{path: outer}
}

// hostHasModule reports whether a path qualifies some name of the host or the prelude.
func (c *compiler) hostHasModule(path string) bool {
	env := c.config.Env
	names := slices.AppendSeq(slices.Collect(env.PrimitiveNames()), maps.Keys(c.config.Primitives))
	if env != nil {
		names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(env.Constructors)), maps.Keys(env.Types))
	}
	c.Spend(len(names))
	return slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, path+".") })
}

func (c *compiler) open(name string, at term.Node) {
	m := c.findModule(name, at)
	if m.index == nil {
		c.bind(&meaning{key: key{space: openedSpace}, module: m, opened: true})
	}
	for _, member := range m.members {
		c.Spend(2 * allocation)
		again := *member
		again.opened = true
		c.bind(&again)
	}
}

// cutModule parts A.B.x into A and B.x. The dot of an operator is no qualifier.
func cutModule(name string) (first, rest string, qualified bool) {
	first, rest, qualified = strings.Cut(name, ".")
	initial, _ := utf8.DecodeRuneInString(first)
	return first, rest, qualified && unicode.IsUpper(initial)
}

// unqualified returns the x of A.B.x, for a constructor or a label.
func unqualified(name string) string {
	for {
		_, rest, qualified := cutModule(name)
		if !qualified {
			return name
		}
		name = rest
	}
}
