// Linking is inference without terms. Each member that a typing needs of a name
// from an earlier unit is a use of that name: it gets a copy of the name's
// typing, whose type must become that member, and whose context takes its place.

package principal

import (
	"context"
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Link resolves the free names of each unit against the units before it. Each
// typing must have a [Use] for each member of its context.
func (c Config) Link(ctx context.Context, units []*Unit) (*Unit, error) {
	w := c.newWalker(ctx, 0)
	reported := map[Use]bool{}
	for _, u := range units {
		w.horizon++
		for _, name := range u.Primitives {
			w.checkPrimitive(name)
		}
		linked := make([]*Definition, len(u.Definitions))
		for i, d := range u.Definitions {
			if linked[i] = w.link(d, reported); w.exhausted() {
				return &w.result, w.errs
			}
		}
		// Within a unit its own names are resolved already.
		for _, d := range linked {
			if !d.Nameless {
				w.publish(d)
			}
		}
	}
	slices.Sort(w.result.Primitives)
	w.result.Primitives = slices.Compact(w.result.Primitives)
	return &w.result, w.errs.Err()
}

// checkPrimitive makes sure that a unit which took a name for a primitive is
// still right, if an earlier unit defines that name.
func (w *Walker) checkPrimitive(name string) {
	w.result.Primitives = append(w.result.Primitives, name)
	d, scheme := w.globals[name], w.env.Primitive(name)
	if d == nil || d.broken {
		return
	}
	w.At = d.Span
	if err := w.attempt(func() {
		if scheme == nil {
			budget.Abort(term.Errorf(term.TypeError, d.Span, "%s is defined here, but a later file was inferred with a primitive of that name", name))
		}
		if scheme = w.usable(scheme, anyType, d.Span); w.witness(types.Typing{Type: scheme}, d.Typing) == nil {
			budget.Abort(term.Errorf(term.TypeError, d.Span,
				"%s is defined here with type %s, but a later file was inferred with the primitive %[1]s, of type %[3]s",
				name, describeType(d.Typing.Type), describeType(scheme)))
		}
	}); err != nil {
		w.errs = append(w.errs, err)
	}
}

func (w *Walker) link(old *Definition, reported map[Use]bool) (d *Definition) {
	w.At = old.Span
	var current *Use
	err := w.attempt(func() {
		d = &Definition{Name: old.Name, Span: old.Span, Signed: old.Signed, External: old.External, Nameless: old.Nameless}
		importer := unify.Importer{Graph: w.Graph}
		if w.place(&old.Span); old.Signed {
			importer.Variable = func(types.Var) unify.Node { return w.Fresh(unify.Rigid) }
		}
		typ := importer.Import(w.usable(old.Typing.Type, anyType, &old.Span))
		importer.Variable = nil
		uses := old.Uses
		for _, name := range old.Typing.Names() {
			for _, member := range types.Members(old.Typing.Context[name]) {
				current, uses = &uses[0], uses[1:]
				w.place(current)
				w.resolve(current, importer.Import(w.usable(member, simpleType, current)))
			}
		}
		current = nil
		w.resolveOverloads()
		w.CheckCycles()
		w.finish(d, w.take(w.context), typ)
	})
	if err == nil && !w.tainted {
		w.result.Definitions = append(w.result.Definitions, d)
		return d
	}
	// Whatever uses a definition has its uses too, and need not repeat its error.
	if current == nil || current.Start.Line == 0 || !reported[*current] {
		w.reportLink(err, old, current, reported)
	}
	return &Definition{Name: old.Name, Nameless: old.Nameless, broken: true}
}

// resolve meets one member of a context, or keeps it if its name is still free.
func (w *Walker) resolve(u *Use, wanted unify.Node) {
	d := w.globals[u.Name]
	if d == nil {
		w.need(unify.Need{Name: w.freeBinder(u.Name), Type: wanted, At: w.Origin})
		return
	}
	at := &term.Var{Span: u.Span, Name: u.Name}
	w.place(at)
	_, actual := w.global(d)
	w.require(actual, wanted, linked, at)
	w.rules.Solve()
}

// reportLink records the error, if there is one, of a use within user.
func (w *Walker) reportLink(err *term.Error, user *Definition, u *Use, reported map[Use]bool) {
	if err == nil {
		return
	}
	w.errs = append(w.errs, err)
	if err.Kind != term.TypeError {
		return
	}
	if !user.Nameless {
		err.Message = "in " + user.Name + ": " + err.Message
	}
	if u == nil || w.globals[u.Name] == nil {
		return
	}
	reported[*u] = true
	d := w.globals[u.Name]
	note := d.definedHere()
	note.Message += fmt.Sprintf(", with type %s", describeType(d.Typing.Type))
	if err.Related = []term.Related{note}; !hasForm(d.Typing.Type, domainType) {
		err.Related = append(err.Related, term.Related{
			Message: "a file that does not see the definition of " + d.Name + " can use it only at simple types; the files joined may have a typing",
		})
	}
}
