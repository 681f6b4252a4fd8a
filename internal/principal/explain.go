// Every node of the graph knows the place that called for it. So when two parts
// clash, the error can show the two whole types at the term being inferred, and
// point to where each of the two parts came from.

package principal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// reasons has, for each reason, the rule's name in a trace, and a message about
// the actual type, the wanted type, and the name or term that wants it.
var reasons = [...]struct{ rule, message string }{
	Argument:     {"App", "this argument has type %[1]s, but %[3]s needs %[2]s"},
	Applied:      {"App", "%[3]s has type %[1]s, but is applied as a function of type %[2]s"},
	condition:    {"Cond", "this condition has type %[1]s, but must have type %[2]s"},
	branch:       {"Branch", "this branch has type %[1]s, but an earlier one has type %[2]s"},
	missingElse:  {"Branch", "this branch has type %[1]s, but without an else it must have type %[2]s"},
	element:      {"Data", "this element has type %[1]s, but an earlier one has type %[2]s"},
	field:        {"Data", "this has type %[1]s, but the constructor needs %[2]s here"},
	owner:        {"Field", "this has type %[1]s, but its field needs it to have type %[2]s"},
	fieldValue:   {"Field", "this has type %[1]s, but the field has type %[2]s"},
	bound:        {"Data", "this bound has type %[1]s, but must have type %[2]s"},
	subject:      {"Match", "this has type %[1]s, but is matched as %[2]s"},
	matched:      {"Pattern", "this pattern fits values of type %[1]s, but is matched against %[2]s"},
	alternative:  {"Pattern", "%[3]s has type %[1]s on this side of the pattern, but %[2]s on the other"},
	recursiveUse: {"Rec", "%[3]s is defined with type %[1]s, but this recursive use needs %[2]s"},
	annotated:    {"Ann", "this has type %[1]s, but its annotation says %[2]s"},
	signed:       {"Sig", "%[3]s has type %[1]s, but its signature says %[2]s"},
	picked:       {"Pick", "%[3]s has type %[1]s, but this use needs %[2]s"},
	linked:       {"Link", "%[3]s is defined with type %[1]s, but this use needs %[2]s"},
}

// clues are what is kept only for messages.
type clues struct {
	// whole holds the actual and the stated type while their parts are compared.
	whole [2]unify.Node
	// passed lists the arguments of rank 2 that have been made simple.
	passed []passing
	// uncopied lists the terms that are needed at several types, and are not values.
	uncopied []core.Term
	// limitation is the note, if the last error has one, on what rank 2 cannot do.
	limitation *term.Related
	// rankError is set once an error has said that a type is not simple.
	rankError bool
}

type passing struct {
	argument core.Term
	typ      unify.Node
}

// Passed notes that an argument of the given type is about to be made simple.
func (w *Walker) Passed(argument core.Term, typ unify.Node) {
	for ; w.Kind(typ) == unify.Arrow && w.Wide(typ); typ = w.Parts(typ)[1] {
		if domain := w.Parts(typ)[0]; w.Kind(domain) == unify.Set && w.Kind(w.Parts(domain)[0]) == unify.Arrow {
			w.passed = append(w.passed, passing{argument, w.Parts(domain)[0]})
		}
	}
}

func abbreviate(n term.Node) string {
	const width = 40
	return term.Abbreviate(surface(n), width)
}

// describeType returns a written type, cut short if it is long.
func describeType(t types.Type) string {
	const width = 400
	if text := []rune(t.String()); len(text) > width {
		return string(text[:width]) + "…"
	}
	return t.String()
}

// party returns the name or term that a constraint's message speaks of.
func party(c Constraint) string {
	switch at := surface(c.At).(type) {
	case *term.App:
		if c.Why == Applied {
			return abbreviate(at.Func)
		} else if c.Why != Argument {
			break
		}
		head := at.Func
		for app, ok := head.(*term.App); ok; app, ok = head.(*term.App) {
			head = app.Func
		}
		if _, named := head.(*term.Var); named {
			return abbreviate(head)
		}
		return "the function"
	case *term.AliasPattern:
		return at.Name
	}
	if c.Why == Argument { // of an operator that the program has defined
		return "the function"
	}
	return abbreviate(c.At)
}

// Refute aborts with the error for a constraint that has no solution. The graph
// is as the failure left it, and was committed just before the constraint.
func (w *Walker) Refute(c Constraint) {
	actual, wanted := c.Actual, c.Wanted
	if w.whole[0] != 0 {
		actual, wanted = w.whole[0], w.whole[1]
	}
	p := &unify.Printer{Graph: w.Graph}
	err := complaint(c, p.Sketch(actual), p.Sketch(wanted))
	detail, part := w.clash(err, p.Show), p.Show(w.Clash[0])
	w.classify(err, p, actual, wanted)
	if err.Code == term.MissingField {
		err.Message += "; only one of them has the field " + err.Name
	} else if part != err.Actual.String() && part != err.Expected.String() || w.Kind(w.Clash[0]) < unify.Con {
		err.Message += "; " + detail
	}
	if c.Why == Applied && w.Kind(actual) != unify.Arrow && w.Kind(actual) >= unify.Rigid {
		err.Code = term.NotAFunction
	}
	w.limitation = cmp.Or(w.restriction(c), w.collapse())
	if w.limitation != nil {
		err.Related = append(err.Related, *w.limitation)
	}
	w.Undo(0)
	if c.Why != annotated && c.Why != signed && w.whole[0] == 0 {
		if rankErr := w.notSimple(c); rankErr != nil {
			err = rankErr
		}
	}
	budget.Abort(err)
}

func complaint(c Constraint, actual, wanted types.Type) *term.Error {
	err := term.Errorf(term.TypeError, c.Span(), reasons[c.Why].message, actual, wanted, party(c))
	err.Node, err.Actual, err.Expected = c.node(), actual, wanted
	return err
}

// classify gives an error its code, and the parts of its two types that clash.
func (w *Walker) classify(err *term.Error, p *unify.Printer, actual, wanted unify.Node) {
	has, wants := w.Clash[0], w.Clash[1]
	if !w.holds(actual, has) || !w.holds(wanted, wants) {
		has, wants = wants, has
	}
	err.Code, err.ActualPart, err.ExpectedPart = term.Mismatch, p.Sketch(has), p.Sketch(wants)
	missing, lacks := w.Lacks(has, wants)
	if !lacks {
		missing, lacks = w.Lacks(wants, has)
	}
	switch {
	case lacks:
		err.Code, err.Name = term.MissingField, missing
	case w.Kind(w.Clash[0]) <= unify.Sequence, w.Kind(has) == unify.Record && w.Kind(wants) == unify.Record:
		err.Code = term.CyclicType
	}
}

// holds reports whether one of some parts is inside a type.
func (w *Walker) holds(t unify.Node, parts ...unify.Node) bool {
	seen := map[unify.Node]bool{}
	for pending := []unify.Node{t}; len(pending) > 0; pending = pending[1:] {
		w.Spend(1)
		if n := w.Find(pending[0]); !seen[n] {
			seen[n], pending = true, append(pending, w.Parts(n)...)
		}
	}
	return slices.ContainsFunc(parts, func(part unify.Node) bool { return seen[w.Find(part)] })
}

// clash says why the two parts in w.Clash differ, and adds their origins to err.
func (w *Walker) clash(err *term.Error, show func(unify.Node) string) string {
	a, b := w.Clash[0], w.Clash[1]
	w.noteOrigin(err, a, show(a))
	w.noteOrigin(err, b, show(b))
	switch {
	case w.Kind(a) <= unify.Sequence:
		return fmt.Sprintf("%s cannot equal %s, which contains it", show(a), show(b))
	case w.Kind(a) == unify.Rigid || w.Kind(b) == unify.Rigid:
		return fmt.Sprintf("%s is not %s, since a signature's variable stands for every type", show(a), show(b))
	}
	return fmt.Sprintf("%s is not %s", show(a), show(b))
}

func (w *Walker) noteOrigin(err *term.Error, part unify.Node, shown string) {
	at := w.places[w.OriginOf(part)]
	note := term.Related{Span: at.Location(), Message: "the type " + shown + " comes from here"}
	if note.Span != err.Span && !slices.Contains(err.Related, note) {
		err.Related = append(err.Related, note)
	}
	var d *Definition
	switch at := at.(type) {
	case *core.Var:
		if w.inScope(at.Binder) == 0 {
			d = w.definitions[at.Binder]
		}
	case *term.Var:
		d = w.linked[at.Name]
	}
	if d != nil && w.Kind(part) >= unify.Con && !slices.Contains(err.Related, d.definedHere()) {
		err.Related = append(err.Related, d.definedHere())
	}
}

func (d *Definition) definedHere() term.Related {
	return term.Related{Span: d.Span, Message: d.Name + " is defined here"}
}

// restriction returns the note for a constraint on a term that could not be copied.
func (w *Walker) restriction(c Constraint) *term.Related {
	if !slices.ContainsFunc(w.uncopied, func(t core.Term) bool { return surface(t) == c.node() }) {
		return nil
	}
	return &term.Related{Span: c.Span(), Message: "this is needed at several types, but where there is mutable state only a value can have more than one"}
}

// collapse returns the note for an argument that lost its rank 2, if what clashes
// is a part of the one type that its parameter was left with.
func (w *Walker) collapse() *term.Related {
	for _, p := range w.passed {
		if w.holds(p.typ, w.Clash[:]...) {
			return &term.Related{Span: p.argument.Location(), Message: "as an argument, this must use its parameter at one type; more would need rank 3"}
		}
	}
	return nil
}

// notSimple returns the error for a constraint whose actual type cannot be made
// simple whatever is wanted of it, and nil for any other.
func (w *Walker) notSimple(c Constraint) *term.Error {
	actual := c.Actual
	if w.Kind(actual) == unify.Set { // the copies of an argument
		actual = w.Parts(actual)[0]
	}
	p := &unify.Printer{Graph: w.Graph}
	sketch := p.Sketch(actual)
	whole := sketch.String()
	for t := actual; w.Kind(t) == unify.Arrow && w.Wide(t); t = w.Parts(t)[1] {
		members := w.Members(w.Parts(t)[0])
		for _, m := range members[1:] {
			if w.Unify(members[0], m, nil) {
				continue
			}
			message := "this has the rank-2 type " + whole + ", but only a simple type can stand here, and"
			switch c.Why {
			case Argument:
				message = "this argument has the rank-2 type " + whole + ", so a function that takes it would need rank 3;"
			case recursiveUse, linked:
				message = "this use needs a simple type, but " + party(c) + " has the rank-2 type " + whole + ", and"
			}
			err := term.Errorf(term.TypeError, c.Span(), "%s its parameter's types do not unify", message)
			err.Message += ": " + w.clash(err, p.Show)
			err.Code, err.Node, err.Actual = term.RankTooHigh, c.node(), sketch
			w.rankError = true
			return err
		}
	}
	return nil
}

// refutePick aborts with the error for a goal that no member fits.
func (w *Walker) refutePick(g goal) {
	p := &unify.Printer{Graph: w.Graph}
	c := Constraint{g.members, g.actual, g.why, g.at}
	if w.whole[0] != 0 {
		c.Actual, c.Wanted = w.whole[0], w.whole[1]
	}
	err := complaint(c, p.Sketch(c.Actual), p.Sketch(c.Wanted))
	err.Code, err.Actual, err.Expected = term.NoMember, p.Sketch(g.members), p.Sketch(g.actual)
	err.Message += fmt.Sprintf("; no member of %s fits %s", err.Actual, err.Expected)
	w.noteOrigin(err, w.Find(g.actual), p.Show(g.actual))
	w.noteOrigin(err, g.members, p.Show(g.members))
	budget.Abort(err)
}
