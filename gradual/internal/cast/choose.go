// Choosing a member of an intersection at run time. While several members are
// functions, each argument rules out those that it does not fit. A function of the
// program checks what it is given, so it gets each argument at once. A primitive
// does not, so its arguments are held back until it can be called as all the
// members that remain would have it.

package cast

import (
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// An option is a member, and what is left of it after the arguments so far.
type option struct{ whole, rest types.Type }

// A choice is a value with some arguments, and the type at which it is seen.
type choice struct {
	label
	function    eval.Value
	held        []eval.Value
	called      bool
	options     []option
	whole, rest types.Type
}

func (c choice) rests() (rests []types.Type) {
	for _, o := range c.options {
		rests = append(rests, o.rest)
	}
	return rests
}

func isArrow(t types.Type) bool {
	_, ok := t.(*types.Arrow)
	return ok
}

func (m *machine) choose(c choice) eval.Value {
	if len(c.options) == 1 || !isArrow(c.rest) || !written.Every(c.rests(), isArrow) {
		return m.call(c, c.function, c.whole, m.joined(c.options, func(o option) types.Type { return o.whole }), c.held)
	}
	return eval.Function(1, func(args []eval.Value) (eval.Value, error) {
		return m.guarded(func() eval.Value { return m.apply(m.take(c, args[0]), args[0]) })
	})
}

func (m *machine) apply(c choice, arg eval.Value) eval.Value {
	if c.primitive {
		c.held = append(slices.Clip(c.held), arg)
		return m.choose(c)
	}
	if written.Every(c.rests(), func(t types.Type) bool { return t == c.rest }) { // so it stays a tail call
		return eval.Call(c.function, arg, nil)
	}
	return eval.Call(c.function, arg, func(v eval.Value) (eval.Value, error) {
		next := c
		next.function = v
		return m.guarded(func() eval.Value { return m.choose(next) })
	})
}

// take returns the choice that is left after one more argument.
func (m *machine) take(c choice, arg eval.Value) choice {
	seen, l := c.rest.(*types.Arrow), c.within("an argument of ")
	var left []option
	var wanted []types.Type
	for _, o := range c.options {
		arrow := o.rest.(*types.Arrow)
		wanted = append(wanted, arrow.Domain)
		if m.fits(l, arg, seen.Domain, arrow.Domain) {
			left = append(left, option{o.whole, arrow.Result})
		}
	}
	if left == nil {
		l.noMember(arg, wanted)
	}
	c.called, c.options, c.rest = true, left, seen.Result
	return c
}

// call applies a primitive, which is seen at one type and chosen at another, to the arguments.
func (m *machine) call(c choice, f eval.Value, seen, chosen types.Type, args []eval.Value) eval.Value {
	if len(args) == 0 {
		return m.result(c, f)
	}
	from, to := seen.(*types.Arrow), chosen.(*types.Arrow)
	arg := m.cast(c.within("an argument of "), args[0], from.Domain, to.Domain)
	return eval.Call(f, arg, func(v eval.Value) (eval.Value, error) {
		return m.guarded(func() eval.Value { return m.call(c, v, from.Result, to.Result, args[1:]) })
	})
}

// result returns v as it is seen. That of a primitive has the types that remain,
// and any other is checked to have one of them.
func (m *machine) result(c choice, v eval.Value) eval.Value {
	l, rests, chosen := c.label, c.rests(), m.joined(c.options, func(o option) types.Type { return o.rest })
	if c.called {
		l = l.within("a result of ")
	}
	if !c.primitive {
		if !slices.ContainsFunc(rests, func(t types.Type) bool { return m.fits(l, v, c.rest, t) }) {
			l.noMember(v, rests)
		}
		return m.cast(l, m.cast(l, v, c.rest, chosen), chosen, c.rest)
	}
	if chosen == dyn && !slices.Contains(rests, dyn) {
		i := slices.IndexFunc(rests, func(t types.Type) bool { return m.has(v, t) })
		if i < 0 {
			return m.cast(l, eval.Host(&opaque{rests, v}), dyn, c.rest)
		}
		chosen = rests[i]
	}
	return m.cast(l, v, chosen, c.rest)
}

func (m *machine) joined(options []option, of func(option) types.Type) types.Type {
	return locked(m, func(u *universe) (all types.Type) {
		for _, o := range options {
			all = u.join(all, of(o))
		}
		return all
	})
}

// fits reports whether a cast would succeed, as far as can be told now.
func (m *machine) fits(l label, v eval.Value, from, to types.Type) bool {
	_, err := m.guarded(func() eval.Value { return m.cast(l, v, from, to) })
	if failure, ok := err.(*term.Error); ok && failure.Kind != term.BlameError {
		budget.Abort(failure)
	}
	return err == nil
}

func (l label) noMember(v eval.Value, members []types.Type) {
	want := types.Erase(types.Intersect(members...))
	if len(types.Members(want)) == 1 {
		l.blame(v, want)
	}
	err := term.Errorf(term.BlameError, l.Source.Location(), "%s`%s` should have a member of the type %s, but is %s",
		l.place, term.Abbreviate(l.Source, 40), want, describe(v))
	err.Code, err.Node, err.Expected = term.NoMember, l.Source, want
	budget.Abort(err)
}
