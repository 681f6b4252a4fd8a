// Names from outside the program. The library's definitions that a program uses
// compile to one function around it, whose slots are their names. Their
// instructions have no node, so a failure among them is put at the user's call.

package eval

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A referent is what a value's name comes to. At most one field is set.
type referent struct {
	variable  *meaning
	primitive *primitive
	format    func(format string) (*term.LibraryValue, error)
	lacked    bool
}

func (c *compiler) findValue(name string) referent {
	found, outer := c.resolve(valueSpace, name)
	switch {
	case found != nil && found.external != nil:
		return referent{primitive: found.external}
	case found != nil || outer == "":
		return referent{variable: found}
	}
	if p := c.outerPrimitive(outer); p != nil {
		return referent{primitive: p}
	}
	switch v := c.libraryValue(outer); {
	case v == nil:
		return referent{lacked: c.lacks(outer)}
	case v.Format != nil:
		return referent{format: v.Format}
	case v.Source != nil:
		return referent{variable: c.link(outer, v)}
	case primitives[outer] != nil:
		return referent{primitive: primitives[outer]}
	default:
		return referent{primitive: c.external(outer, v.Type)}
	}
}

// outerPrimitive returns the host's or the prelude's primitive of a name, if any.
// The library sees all the prelude, and nothing of the host.
func (c *compiler) outerPrimitive(name string) *primitive {
	var env *term.Env
	if !c.inLibrary {
		env = c.config.Env
		var declared types.Type
		if env != nil {
			declared = env.Primitives[name]
		}
		if _, implemented := c.config.Primitives[name]; implemented || declared != nil {
			return c.external(name, declared)
		}
	}
	if env.Primitive(name) == nil {
		return nil
	}
	return primitives[name]
}

// external returns the host's implementation of a name, or else a primitive
// that says that there is none when it is called, or used if it is no function.
func (c *compiler) external(name string, declared types.Type) *primitive {
	if p, ok := c.config.Primitives[name]; ok {
		return hostPrimitive(name, p)
	}
	if members := types.Members(declared); len(members) > 0 {
		if _, ok := members[0].(*types.Arrow); ok {
			return unimplemented(name, 1)
		}
	}
	return unimplemented(name, 0)
}

func (c *compiler) libraryValue(name string) *term.LibraryValue {
	if env := c.config.Env; env != nil && env.Library != nil {
		return env.Library.Lookup(name)
	}
	return nil
}

func (c *compiler) lacks(name string) bool {
	env := c.config.Env
	return name != "" && env != nil && env.Library != nil && env.Library.Lacks(name)
}

func notInLibrary(name string) *term.Error {
	return &term.Error{Kind: term.UnsupportedError, Code: term.NotInLibrary, Name: name, Message: "the library does not have " + name}
}

// link returns the slot of a name of the library, which it compiles at its first use.
func (c *compiler) link(name string, v *term.LibraryValue) *meaning {
	if linked := c.linked[name]; linked != nil {
		return linked
	}
	c.Enter()
	user := c.place
	c.place = place{fn: c.library, scope: newScope(), inLibrary: true}
	linked, value := c.newVariable(name), v.Source().Bindings[0].Value
	c.linked[name] = linked
	// What it uses comes first, and so never inside one of its branches.
	for _, use := range term.FreeNames(value) {
		c.findValue(use.Name)
	}
	c.term(value, false)
	c.emit(opStore, linked.slot, 0, nil)
	c.place = user
	c.Leave()
	return linked
}

// formatted emits what a function such as Printf.printf is once app has given it
// its format. That may print, so it is run in place.
func (c *compiler) formatted(format func(string) (*term.LibraryValue, error), app *term.App) {
	text, ok := app.Arg.(*term.String)
	if !ok {
		c.fail(app, term.Errorf(term.UnsupportedError, term.Span{}, "formats other than string literals are not supported"))
		return
	}
	c.Spend(len(text.Value))
	v, err := format(text.Value)
	if err != nil {
		c.fail(text, term.Errors(err)[0])
		return
	}
	user := c.place
	c.scope, c.inLibrary = newScope(), true
	if !user.inLibrary {
		c.call = app
	}
	c.term(v.Source().Bindings[0].Value, false)
	c.place = user
}
