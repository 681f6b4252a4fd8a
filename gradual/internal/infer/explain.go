// Errors and traces. A constraint that fails at once is reported with both its
// types. When a plan has no solution, the choice to blame is the nearest one
// before the furthest failure; the search is then run again from that choice,
// once for each alternative, to say how far each one gets.

package infer

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A reason is a kind of constraint. Its message takes the term, the type that
// it has and the type that is wanted; its note is for the other place.
type reason struct{ rule, message, note string }

var (
	choice       = &reason{rule: "C-Var1"}
	function     = &reason{"C-App", "%s has type %s, which is not a function type%.0s", ""}
	argument     = &reason{"C-App", "the argument %s has type %s, but the function needs %s", "this is the function"}
	eachArgument = &reason{"C-App∩", "the argument %s has type %s, but the function needs %s", "the parameter is used at that type here"}
	condition    = &reason{"C-If", "the condition %s has type %s, but must have type %s", ""}
	loneBranch   = &reason{"C-If", "%s has type %s, but without an else it must have type %s", ""}
	branch       = &reason{"C-Branch", "the branch %s has type %s, but the branches must have type %s", "this is the first branch"}
	element      = &reason{"C-List", "the element %s has type %s, but the elements must have type %s", "this is the first element"}
	field        = &reason{"C-Con", "%s has type %s, but %s is needed here", ""}
	matched      = &reason{"C-Match", "%s has type %s, but %s is needed to match it", ""}
	fitting      = &reason{"C-Match", "the pattern %s is given a value of type %s, but needs %s", ""}
	claimed      = &reason{"C-Match", "the pattern %s has type %s, but is given a value of type %s", ""}
	bothSides    = &reason{"C-Match", "the pattern %s gives a name the type %s on one side, and %s on the other", ""}
	nameUse      = &reason{"C-Match", "%s has type %s, but is used here at type %s", ""}
	recursion    = &reason{"C-Rec", "%s has type %s, but this recursive use needs %s", ""}
	sameVariable = &reason{"C-Ann", "in %s, a type variable that elsewhere stands for %s stands for %s", ""}
	ascription   = &reason{"C-Ann", "%s has type %s, but is annotated with %s", "this is the annotation"}
	signature    = &reason{"C-Ann", "%s has type %s, but its signature says %s", "this is the signature"}
	escape       = &reason{"C-Val", "the signature of %s is polymorphic in %s, but its definition needs that for something outside it, at type %s", ""}
	weakUse      = &reason{"C-Weak", "%s is used with a weak type variable, which stands for one type throughout, as both %s and %s", ""}
	offered      = &reason{"C-Ann", "%s is given the type %s, but is used at type %s", "the type is given here"}
)

// A clash is the two parts of a constraint's types that cannot agree. If they
// are records, missing may have the fields that only one of them can have.
type clash struct {
	a, b, missing *node
	reversed      bool // a is a part of the type that is wanted
}

func (e *engine) abort() { budget.Abort(e.mismatch()) }

// mismatch describes the failure of the current constraint.
func (e *engine) mismatch() *term.Error {
	s, names := e.site, &namer{engine: e, name: typevar.Name}
	err := &term.Error{Kind: term.TypeError, Span: s.at.Location(), Code: term.Mismatch, Node: s.at}
	err.Actual, err.Expected = names.sketch(s.got), names.sketch(s.want)
	a, b := names.sketch(e.clash.a), names.sketch(e.clash.b)
	err.ActualPart, err.ExpectedPart = a, b
	if e.clash.reversed {
		err.ActualPart, err.ExpectedPart = b, a
	}
	got, want := err.Actual.String(), err.Expected.String()
	err.Message = fmt.Sprintf(s.message, quote(s.at), got, want)
	switch {
	case s.reason == function:
		err.Code = term.NotAFunction
	case s.reason == escape:
	case e.clash.missing != nil:
		err.Code, err.Name = term.MissingField, e.leaves(e.clash.missing)[0].name
		err.Message += fmt.Sprintf("; only one of them has the field %s", err.Name)
	case !e.find(s.got).simple && e.find(s.want).static && (e.clash.a.kind == varKind || s.want.kind == varKind):
		err.Code = term.RankTooHigh
		err.Message += fmt.Sprintf("; only a simple type can stand here, so the members of an intersection must be equal, "+
			"and %s cannot equal %s (keeping them apart would need rank 3)", a, b)
	case e.clash.a.kind == varKind:
		err.Code = term.CyclicType
		err.Message += fmt.Sprintf("; %s cannot equal %s, which contains it", a, b)
	case a.String() != got && a.String() != want || b.String() != got && b.String() != want:
		err.Message += fmt.Sprintf("; %s is not %s", a, b)
	}
	if s.other != nil && s.other != s.at && s.note != "" {
		err.Related = []term.Related{{Span: s.other.Location(), Message: s.note}}
	}
	return err
}

func quote(n term.Node) string { return "`" + term.Abbreviate(n, 40) + "`" }

// explain aborts with the reason why a plan has no solution.
func (e *engine) explain(p *plan) {
	trace := e.trace
	e.trace = nil
	defer func() { e.trace = trace }()

	err, frames, position := e.furthest(p, nil)
	blamed := len(frames) - 1
	for blamed >= 0 && frames[blamed].position != p.causes[position] {
		blamed--
	}
	if blamed < 0 {
		budget.Abort(err)
	}
	g, path := p.goals[frames[blamed].position], (&walk{frames: frames[:blamed]}).path()
	what, at := "typing", g.place(p.at)
	if _, isPick := g.task.(*pick); isPick {
		what = "member of the type"
	}
	all := term.Errorf(term.TypeError, at.Location(), "no %s of %s works here", what, quote(at))
	all.Code, all.Node, all.Actual, all.Expected = term.NoMember, at, err.Actual, err.Expected
	if g, isPick := g.task.(*pick); isPick {
		all.Actual = types.Intersect(g.members...)
	}
	const shown = 12
	c := g.task.(chooser)
	for digits := c.next(e, nil); digits != nil; digits = c.next(e, digits) {
		if len(all.Related) == shown {
			all.Related = append(all.Related, term.Related{Span: all.Span, Message: "the others fail too"})
			break
		}
		why, _, _ := e.furthest(p, append(slices.Clip(path), digits))
		all.Related = append(all.Related, term.Related{Span: why.Span, Message: e.alternative(p, path, digits) + why.Message})
	}
	if len(all.Related) == 1 {
		all = err
	}
	budget.Abort(all)
}

// furthest returns the last failure, by position, of the paths that begin as given.
func (e *engine) furthest(p *plan, path [][]int) (err *term.Error, frames []frame, position int) {
	e.tentatively(func() {
		w := e.start(p)
		w.failed = func() {
			if err == nil || w.position > position {
				same := min(len(frames), len(w.frames)) // only the frames that have changed are copied
				for same > 0 && &frames[same-1].digits[0] != &w.frames[same-1].digits[0] {
					same--
				}
				err, frames, position = e.mismatch(), append(frames[:same], w.frames[same:]...), w.position
			}
		}
		if w.follow(path) {
			w.explore(func() {}, func() bool { return true })
		}
	})
	return err, frames, position
}

// alternative says which type a choice gives, if its failure would not.
func (e *engine) alternative(p *plan, path [][]int, digits []int) (text string) {
	e.tentatively(func() {
		w := e.start(p)
		w.follow(path)
		if p.goals[w.position].site.reason == choice {
			w.take(digits)
			text = "as " + (&namer{engine: e, name: typevar.Name}).show(e.site.got) + ": "
		}
	})
	return text
}

// A namer writes types for people, cut short if they are long.
type namer struct {
	*engine
	name  func(int) string
	names map[*node]types.Type
	fuel  int
}

func (n *namer) show(t *node) string { return n.sketch(t).String() }

func (n *namer) sketch(t *node) types.Type {
	n.fuel = 80
	return n.convert(t)
}

func (n *namer) convert(t *node) types.Type {
	t = n.find(t)
	var parts []types.Type
	add := func(part *node) bool {
		n.fuel--
		if n.fuel > 0 || len(part.args) == 0 && len(parts) < 2 && part.kind != meetKind {
			parts = append(parts, n.convert(part))
		} else {
			parts = append(parts, &types.Con{Name: "…"})
		}
		return n.fuel > 0 || len(parts) < 2
	}
	switch t.kind {
	case varKind, slotKind:
		return n.unknown(t)
	case recordKind:
		return n.convertRecord(n.flat(t))
	case meetKind:
		for _, m := range t.meet.members() {
			if !add(m.typ) {
				break
			}
		}
		if len(parts) == 0 {
			return n.unknown(t)
		}
		return types.Erase(types.Intersect(parts...))
	}
	for i := 0; i < len(t.args) && add(t.args[i]); i++ {
	}
	return applied(t.head, parts)
}

func (n *namer) convertRecord(r *node) types.Type {
	var fields []types.Field
	for _, leaf := range n.leaves(r.args[0]) {
		n.fuel--
		if n.fuel <= 0 {
			fields = append(fields, types.Field{Label: leaf.name, Type: &types.Con{Name: "…"}})
			break
		}
		fields = append(fields, types.Field{Label: leaf.name, Type: n.convert(leaf.args[0])})
	}
	return writtenRecord(fields, n.convert(r.args[1]))
}

func (n *namer) unknown(t *node) types.Type {
	if n.names == nil {
		n.names = map[*node]types.Type{}
	}
	if n.names[t] == nil {
		name := n.name(len(n.names))
		if n.others[headKey{kind: rigidKind, name: name}] != nil {
			name += "_"
		}
		n.names[t] = &types.Var{Name: name}
	}
	return n.names[t]
}

// applied returns the type with the given head and arguments.
func applied(h *head, args []types.Type) types.Type {
	switch {
	case h.kind == dynKind:
		return types.Dyn{}
	case h.kind == emptyKind:
		return &types.Record{}
	case h.kind == rigidKind:
		return &types.Var{Name: h.name}
	case h.name == arrowName:
		return &types.Arrow{Domain: args[0], Result: args[1]}
	}
	return &types.Con{Name: h.name, Args: args}
}

// A tracer reports steps, with one name for each variable throughout.
type tracer struct {
	namer
	report func(term.Step)
}

func newTracer(e *engine, report func(term.Step)) *tracer {
	return &tracer{namer{engine: e, name: func(i int) string { return "x" + strconv.Itoa(i+1) }}, report}
}

func (e *engine) emit(rule, constraint, outcome string) {
	at := e.At
	if e.site.at != nil {
		at = e.site.at.Location()
	}
	e.Spend(len(constraint))
	e.trace.report(term.Step{Rule: rule, Span: at, Constraint: constraint, Outcome: outcome})
}

func (e *engine) step(rule string, a, b *node, outcome string) {
	e.emit(rule, e.trace.show(a)+" ≲ "+e.trace.show(b), outcome)
}

func (e *engine) solved(rule string, a, b *node) {
	if e.trace == nil {
		return
	}
	outcome := "split"
	switch rule {
	case "CS-Refl":
		outcome = "holds"
	case "CS-DynL":
		outcome = e.trace.show(b) + " joins G"
	case "CS-DynR":
		outcome = e.trace.show(a) + " joins G"
	case "CS-Eq":
		outcome = "an equation"
	}
	e.step(rule, a, b, outcome)
}

func (e *engine) traceBinding(v, t *node) {
	name, value := e.trace.show(v), e.trace.show(t)
	e.emit("EQ-VarL", name+" ≐ "+value, name+" := "+value)
}

func (e *engine) chose() {
	e.emit(choice.rule, term.Abbreviate(e.site.at, 40)+" : "+e.trace.show(e.site.got), "chosen")
}
