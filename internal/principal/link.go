// Linking is inference without terms. Each member that a typing needs of a name
// from an earlier unit is a use of that name: it gets a copy of the name's
// typing, whose type must become that member, and whose context takes its place.

package principal

import (
	"context"
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type linker struct {
	*Walker
	*identities
	reported map[Use]bool
	outside  map[string]*Definition // the primitives that free names have turned out to be
	// unswitched is a unit that was typed without the state switch, if there is one.
	unswitched *Unit

	// The rest belongs to the unit at hand.
	renaming map[string]string
	weakVars map[string]*weakVar // nil, unless it was typed under the switch
}

// Link resolves the free names of each unit against the units before it. Each
// typing must have a [Use] for each member of its context.
func (c Config) Link(ctx context.Context, units []*Unit) (*Unit, error) {
	l := &linker{Walker: c.newWalker(ctx, &core.Program{}, 0), identities: newIdentities(units)}
	l.linked, l.reported, l.outside = map[string]*Definition{}, map[Use]bool{}, map[string]*Definition{}
	if err := l.Try(func() { l.checkSwitches(units) }); err != nil {
		return &Unit{}, term.ErrorList{err}
	}
	for i := 0; i < len(units) && !l.exhausted(); i++ {
		l.unit(units[i])
	}
	errs := l.wrapUp()
	return &l.result, errs.Err()
}

// checkSwitches aborts if state would meet a unit that was typed without the switch.
func (l *linker) checkSwitches(units []*Unit) {
	l.Poll()
	for _, u := range slices.Backward(units) {
		if !u.State {
			l.unswitched = u
		}
	}
	l.result.State = l.unswitched == nil && len(units) > 0
	if env := l.config.Env; env != nil && env.State == term.Stateful {
		l.needSwitch("the state switch is on", term.Span{})
	}
	for _, u := range units {
		if u.UsesState {
			l.result.UsesState = true
			l.needSwitch(u.name()+" has mutable state", term.Span{})
		}
	}
}

// needSwitch aborts if some unit was typed without the switch.
func (l *linker) needSwitch(because string, at term.Span) {
	u := l.unswitched
	if u == nil {
		return
	}
	if at == (term.Span{}) && len(u.Definitions) > 0 {
		at = u.Definitions[0].Span
	}
	err := term.Errorf(term.UnsupportedError, at,
		"%s, but %s was typed without the value restriction; infer that again with the state switch (--state)", because, u.name())
	err.Code = term.NeedsState
	budget.Abort(err)
}

// name returns that of the unit's first file.
func (u *Unit) name() string {
	if len(u.Definitions) == 0 || u.Definitions[0].Span.File == "" {
		return "one module"
	}
	return u.Definitions[0].Span.File
}

func (l *linker) unit(u *Unit) {
	l.renaming, l.weakVars = l.adopt(&l.result, u), nil
	if u.State {
		l.weakVars = map[string]*weakVar{}
	}
	for _, name := range u.Primitives {
		l.checkPrimitive(name)
	}
	linked := make([]*Definition, len(u.Definitions))
	for i, d := range u.Definitions {
		linked[i] = l.link(d)
		if l.exhausted() {
			return
		}
	}
	// Within a unit its own names are resolved already.
	for _, d := range linked {
		if !d.Nameless {
			l.linked[d.Name] = d
		}
	}
}

// primitive returns the type that a name has outside any program, or nil, and
// whether that involves state. In a closed program the error says why it is nil.
func (l *linker) primitive(name string, at term.Span) (t types.Type, mutable bool, _ *term.Error) {
	options := l.config.options()
	options.State = true
	p, err := core.LowerTerm(l.Context(), &term.Var{Span: at, Name: name}, options)
	if err != nil {
		budget.Abort(term.Errors(err)[0])
	}
	l.Spend(primitiveCost)
	if errs := p.Errs(); errs != nil {
		return nil, false, errs[0]
	}
	if v, ok := p.Decls[0].Bindings[0].Value.(*core.Var); ok && v.Binder.Scheme != nil {
		t = core.RenameTypes(v.Binder.Scheme.Type, l.hidden)
	}
	return t, p.UsesState, nil
}

// primitiveCost is the number of steps that it counts for to look up a primitive.
const primitiveCost = 1000

// checkPrimitive makes sure that a unit which took a name for a primitive is
// still right, if an earlier unit defines that name.
func (l *linker) checkPrimitive(name string) {
	l.result.Primitives = append(l.result.Primitives, name)
	d := l.linked[name]
	if d == nil || d.broken {
		return
	}
	l.At = d.Span
	if err := l.attempt(func() {
		scheme, _, _ := l.primitive(name, d.Span)
		if scheme == nil || d.entangled {
			budget.Abort(term.Errorf(term.TypeError, d.Span, "%s is defined here, but a later file was inferred with a primitive of that name", name))
		}
		scheme = l.usable(scheme, anyType, d.Span)
		if !l.follows(types.Typing{Type: scheme}, d.Typing) {
			budget.Abort(term.Errorf(term.TypeError, d.Span,
				"%s is defined here with type %s, but a later file was inferred with the primitive %[1]s, of type %[3]s",
				name, describeType(d.Typing.Type), describeType(scheme)))
		}
	}); err != nil {
		l.errs = append(l.errs, err)
	}
}

func (l *linker) link(old *Definition) *Definition {
	l.At = old.Span
	var current *Use
	infer := func() {
		d := &Definition{Name: old.Name, Span: old.Span, Signed: old.Signed, External: old.External, Nameless: old.Nameless}
		var rigids []unify.Node
		inType := true
		importer := unify.Importer{Graph: l.Graph, Variable: func(v types.Var) unify.Node {
			switch {
			case l.weakVars != nil && core.Weak(v) && !old.External:
				if l.weakVars[v.Name] == nil {
					l.weakVars[v.Name] = &weakVar{}
				}
				return l.weakNode(l.weakVars[v.Name])
			case old.Signed && inType:
				rigids = append(rigids, l.Fresh(unify.Rigid))
				return rigids[len(rigids)-1]
			}
			return l.Fresh(unify.Var)
		}}
		l.place(&old.Span)
		typ := importer.Import(l.usable(l.renamed(old.Typing.Type), anyType, &old.Span))
		inType = false
		for u, member := range old.needs() {
			current = u
			l.place(u)
			l.resolve(u, importer.Import(l.usable(l.renamed(member), simpleType, u)))
		}
		current = nil
		l.resolveOverloads()
		l.CheckCycles()
		l.checkRigid(rigids, weakLevel, false, l.context, &term.Var{Span: old.Span, Name: old.Name})
		l.finish(d, l.take(l.context), typ)
		l.found = append(l.found, d)
	}
	err := l.attempt(infer)
	if err == nil && !l.tainted {
		if err = l.accept(infer); err == nil {
			return l.result.Definitions[len(l.result.Definitions)-1]
		}
	}
	// Whatever uses a definition has its uses too, and need not repeat its error.
	if err != nil && (current == nil || current.Start.Line == 0 || !l.reported[*current]) {
		l.report(err, old, current)
	}
	return &Definition{Name: old.Name, Nameless: old.Nameless, broken: true}
}

func (l *linker) renamed(t types.Type) types.Type {
	if len(l.renaming) == 0 {
		return t
	}
	return core.RenameTypes(t, l.renaming)
}

// resolve meets one member of a context, or keeps it if its name is still free.
func (l *linker) resolve(u *Use, wanted unify.Node) {
	d := l.linked[u.Name]
	if env := l.config.Env; d == nil && env != nil && env.Closed {
		d = l.fromOutside(u)
	}
	if d == nil {
		l.need(unify.Need{Name: l.freeBinder(u.Name), Type: wanted, At: l.Origin})
		return
	}
	at := &term.Var{Span: u.Span, Name: u.Name}
	l.place(at)
	_, actual := l.global(d)
	l.require(actual, wanted, linked, at)
	l.rules.Solve()
}

// fromOutside returns the primitive that a free name of a closed program must be.
func (l *linker) fromOutside(u *Use) *Definition {
	if l.outside[u.Name] == nil {
		t, mutable, err := l.primitive(u.Name, u.Span)
		if err != nil {
			budget.Abort(err)
		}
		if mutable {
			l.needSwitch(u.Name+" involves mutable state", u.Span)
			l.result.UsesState = true
		}
		l.outside[u.Name], l.result.Primitives = l.trusted(u.Name, t, u), append(l.result.Primitives, u.Name)
	}
	return l.outside[u.Name]
}

// report records the error of a use, which may be nil, within user.
func (l *linker) report(err *term.Error, user *Definition, u *Use) {
	l.errs = append(l.errs, err)
	if u != nil {
		l.reported[*u] = true
	}
	if err.Kind != term.TypeError {
		return
	}
	if !user.Nameless {
		err.Message = "in " + user.Name + ": " + err.Message
	}
	if u == nil || l.linked[u.Name] == nil {
		return
	}
	d := l.linked[u.Name]
	note := d.definedHere()
	note.Message += fmt.Sprintf(", with type %s", describeType(d.Typing.Type))
	err.Related = []term.Related{note}
	if !hasForm(d.Typing.Type, domainType) {
		err.Related = append(err.Related, term.Related{
			Message: "a file that does not see the definition of " + d.Name + " can use it only at simple types; the files joined may have a typing",
		})
	}
}
