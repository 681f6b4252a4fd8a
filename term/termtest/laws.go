// Each law is a test of one term, which says what is wrong or nothing. The
// search for a term that fails it is in search.go.

package termtest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/observe"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/term/termtest/internal/renaming"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/term/termtest/internal/signature"
	"github.com/meettypes/meet/types"
)

// Laws tests an inference function on generated terms. Each method returns nil
// if its law held, and a [*Counterexample] if not. Any other error says that the
// law could not be tried. The same fields always give the same terms.
type Laws struct {
	Language Language
	// Infer is the function under test. An error says that the term has no
	// type, unless it is a [term.LimitError], which leaves the term out. A
	// panic breaks every law.
	Infer func(context.Context, term.Term) (types.Typing, error)
	// InferAll takes the place of Infer where a term may have several typings.
	InferAll func(context.Context, term.Term) ([]types.Typing, error)
	// Cases is the number of terms for each law. The default is 500. Up to half
	// as many of the smallest terms of all are tried before them.
	Cases int
	// Seed selects the terms.
	Seed int
}

// A Counterexample is a term that breaks a law, made as small as could be.
type Counterexample struct {
	Law     string // "sound", "complete", "principal" or "stable"
	Term    term.Term
	Problem string // what went wrong, in one or more lines
}

func (c *Counterexample) Error() string {
	return fmt.Sprintf("not %s: %s\n  %s", c.Law, term.Format(c.Term), strings.ReplaceAll(c.Problem, "\n", "\n  "))
}

// Check tries all four laws, and joins their errors.
func (l Laws) Check(ctx context.Context) error {
	var errs []error
	for _, law := range []func(context.Context) error{l.Sound, l.Complete, l.Principal, l.Stable} {
		err := law(ctx)
		if _, broken := errors.AsType[*Counterexample](err); err != nil && !broken {
			return errors.Join(append(errs, err)...)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// Sound checks that each inferred typing is one that the term has. It must be an
// instance of the principal typing that the kit finds for itself.
//
// Where an annotation has dyn, the law checks only that the term's static parts
// agree, and where it is an intersection, not which members were chosen. In
// [Liquid] it checks the shape, and then runs the term on small arguments that
// its type admits: no run may fail, or give a result outside the type.
func (l Laws) Sound(ctx context.Context) error {
	return l.search(ctx, law{"sound", false, (*trial).sound})
}

// Complete checks that each term that has a typing is given one.
func (l Laws) Complete(ctx context.Context) error {
	return l.search(ctx, law{"complete", true, (*trial).complete})
}

// Principal checks that any typing of a term is an instance of an inferred one,
// if there is one. In [Gradual], an inferred dyn may stand for any type. In
// [Liquid], each known arm must follow from the inferred type on small integers.
func (l Laws) Principal(ctx context.Context) error {
	return l.search(ctx, law{"principal", true, (*trial).principal})
}

// Stable checks that renaming a term's bound names, free names and type variables
// changes nothing but the names in its typings. In [Liquid], predicates may be
// written differently if small values do not tell them apart.
func (l Laws) Stable(ctx context.Context) error {
	return l.search(ctx, law{"stable", false, (*trial).stable})
}

func (t *trial) sound(s Sample) string {
	inferred, _ := t.infer(s.Term)
	if inferred == nil {
		return ""
	}
	system := t.Language.System
	// Without state there is no harm in lacking the value restriction, and a part of type dyn needs none.
	restricted := t.Language.features().stateful() && reference.MakesState(s.Term) && !hasDyn(s.Term)
	rules := reference.Rules{ML: system == ML || system == Liquid, Generous: true, Stateful: restricted}
	principal, err := rules.Infer(s.Term)
	if err != nil && system == Liquid { // a term without an ML shape may have one of rank 2
		rules.ML = false
		principal, err = rules.Infer(s.Term)
	}
	for _, typing := range inferred {
		problem, plain := "", typing
		if system == Liquid {
			plain = shapeOf(typing)
		}
		switch {
		case errors.Is(err, reference.ErrTooLarge):
			t.limited = err
		case err != nil:
			problem = err.Error()
		case !hasDyn(s.Term) && !t.instance(plain, principal):
			problem = "that is not an instance of its principal typing, " + principal.String()
		case system == Liquid && rules.ML: // no argument is made up for several shapes
			problem = observe.Refute(t.ctx, s.Term, typing.Type)
		}
		if problem != "" {
			return fmt.Sprintf("inferred %s\nbut %s", typing.Tidy(), problem)
		}
	}
	return ""
}

// shapeOf returns the type that a liquid typing refines.
func shapeOf(t types.Typing) types.Typing {
	return types.Typing{Context: t.Context, Type: types.Erase(types.Members(t.Type)[0])}
}

func hasDyn(t term.Term) (found bool) {
	isDyn := func(t *deduce.Type) bool { return t.Name == deduce.DynName }
	term.Inspect(t, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.Annotated:
			found = found || deduce.Instance(n.Type).Has(isDyn)
		case *term.AnnotatedPattern:
			found = found || deduce.Instance(n.Type).Has(isDyn)
		}
		return !found
	})
	return found
}

func (t *trial) complete(s Sample) string {
	if _, err := t.infer(s.Term); err != nil {
		return fmt.Sprintf("rejected: %v\nbut it has the typing %s", err, s.Typing)
	}
	return ""
}

func (t *trial) principal(s Sample) string {
	inferred, _ := t.infer(s.Term)
	if inferred == nil {
		return ""
	}
	why := "which does not follow"
	for _, typing := range inferred {
		switch t.Language.System {
		case Liquid:
			gap := observe.Gap(typing.Type, s.Typing.Type)
			if why = "and " + gap; gap == "" {
				return ""
			}
		case Gradual:
			if !deduce.Try(func() { typing = static(typing) }) {
				t.limited = errUndecided
			}
			fallthrough
		default:
			if t.instance(s.Typing, typing) {
				return ""
			}
		}
	}
	return fmt.Sprintf("inferred %s\nbut it also has %s, %s", outcome(inferred, nil), s.Typing, why)
}

// static returns a typing with a new variable for each dyn.
func static(t types.Typing) types.Typing {
	variables, names := deduce.Variables{}, deduce.Names{}
	convert := func(t types.Type) types.Type { return names.Export(variables.Import(t).Static()) }
	result := types.Typing{Context: map[string]types.Type{}, Type: convert(t.Type)}
	for _, name := range t.Names() {
		result.Context[name] = convert(t.Context[name])
	}
	return result
}

// instance is false too if either typing is not of rank 2.
func (t *trial) instance(specific, general types.Typing) bool {
	_, ok, err := types.Instance(&impatient{Context: t.ctx}, specific, general)
	if errors.Is(err, errUndecided) {
		t.limited = err
	}
	return ok
}

var errUndecided = errors.New("two typings take too long to compare")

// An impatient context ends once it has been asked often enough whether it has.
// That bounds a search as a deadline would, but alike on every machine.
type impatient struct {
	context.Context
	polls int
}

func (c *impatient) Err() error {
	const maxPolls = 2000
	if c.polls++; c.polls > maxPolls {
		return errUndecided
	}
	return c.Context.Err()
}

// awkwardNames are like those that an implementation makes for itself, and are
// not in alphabetical order.
var awkwardNames = []string{term.ValueVar, "t1", "a", "_0", "x1", "x'", "b", "t0", "result"}

// supply returns a source of names: the given ones, and then numbered ones.
func supply(names ...string) func() string {
	count := 0
	return func() string {
		if count++; count <= len(names) {
			return names[count-1]
		}
		return "n" + strconv.Itoa(count-len(names))
	}
}

func (t *trial) stable(s Sample) string {
	fresh, free := supply(awkwardNames...), map[string]string{}
	for _, name := range unbound(s.Term) {
		free[name] = fresh()
	}
	renamed := rewrite.Changes{Bound: fresh, Free: free, TypeVariable: supply("t1", "z", "t0", "a")}.Copy(s.Term)
	before, errBefore := t.infer(s.Term)
	after, errAfter := t.infer(renamed)
	var expected []types.Typing
	for _, typing := range before {
		context := map[string]types.Type{}
		for name, need := range typing.Context {
			context[free[name]] = need
		}
		expected = append(expected, types.Typing{Context: context, Type: typing.Type})
	}
	if t.among(expected, after) && t.among(after, expected) {
		return ""
	}
	return fmt.Sprintf("gives %s\nbut %s\ngives %s", outcome(before, errBefore), term.Format(renamed), outcome(after, errAfter))
}

// among reports whether each of some has its equivalent in all.
func (t *trial) among(some, all []types.Typing) bool {
	return !slices.ContainsFunc(some, func(a types.Typing) bool {
		return !slices.ContainsFunc(all, func(b types.Typing) bool {
			switch {
			case renaming.Same(a, b):
				return true
			case t.Language.System == Liquid:
				return renaming.Same(shapeOf(a), shapeOf(b)) && observe.Alike(a.Type, b.Type)
			}
			return t.instance(a, b) && t.instance(b, a)
		})
	})
}

// unbound returns the free names of t that are not primitives, or declared by the kit.
func unbound(t term.Term) (names []string) {
	for _, v := range term.FreeNames(t) {
		if signature.Scheme(v.Name) == nil {
			names = append(names, v.Name)
		}
	}
	return names
}

func outcome(typings []types.Typing, err error) string {
	if err != nil {
		return "the error: " + err.Error()
	}
	shown := make([]string, len(typings))
	for i, typing := range typings {
		shown[i] = typing.Tidy().String()
	}
	return strings.Join(shown, "\n     and ")
}
