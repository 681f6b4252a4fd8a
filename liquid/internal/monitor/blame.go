package monitor

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A party is one side of a check.
type party bool

const (
	program party = false
	outside party = true
)

// A role is what a checked value is to the value at its site.
type role uint8

const (
	itself role = iota
	argument
	result
	part // an argument or a result of an argument
)

// A blame says what is to happen if a value does not have its type.
type blame struct {
	site         *site
	giver, taker party
	role         role
	fixed        bool // the value cannot be replaced by a wrapped one
	// several is set if the value's types come from different arms, in a program with
	// state. It may then keep only one of them, so what its functions return is excused.
	several, excused bool
	// trial is not nil if nobody is to blame, and the value is only being tried.
	trial func(finding) (eval.Value, error)
}

func (b blame) subject() string {
	noun := [...]string{itself: "value", argument: "argument", result: "result", part: "value passed to or from an argument"}[b.role]
	if b.site.name == "" {
		return "the " + noun
	}
	return "the " + noun + " of " + b.site.name
}

// unsure goes on without a check that cannot be made, if that is fair to the program.
func (m *Monitor) unsure(v eval.Value, b blame, k then) (eval.Value, error) {
	switch {
	case b.trial != nil:
		return b.trial(undecided)
	case b.giver == outside && !b.site.implemented:
		return m.reject(b, "cannot be tested against its type")
	}
	return k(v)
}

var errRejected = &term.Error{Kind: term.IOError, Message: ErrRejected.Error(), Cause: ErrRejected}

func (m *Monitor) reject(b blame, why string) (eval.Value, error) {
	if m.Quiet {
		return eval.Value{}, errRejected
	}
	return eval.Value{}, &term.Error{Kind: term.IOError, Span: b.site.Span, Cause: ErrRejected, Message: ErrRejected.Error() + ": " + b.subject() + " " + why}
}

// broken ends the run because v does not have the type t, or fits no arm if that is nil.
func (m *Monitor) broken(b blame, v eval.Value, t *types.Refined, in *scope) (eval.Value, error) {
	if b.trial != nil {
		return b.trial(refused)
	}
	var why string
	switch {
	case m.Quiet:
	case t == nil:
		why = "fits no arm of its type: it is " + brief(v)
	default:
		why = "breaks its refinement: " + brief(v) + " is not " + written(t.String()) + m.bindings(t, b.site, in)
	}
	if b.giver == outside {
		return m.reject(b, why)
	}
	err := &term.Error{Kind: term.FailureError, Code: term.BrokenRefinement, Span: b.site.Span, Name: b.site.name, Message: b.subject() + " " + why}
	if t != nil {
		err.Expected = t
	}
	if b.role == argument { // the evaluator puts the error at the call
		if err.Span = (term.Span{}); b.site.Span != (term.Span{}) {
			err.Related = []term.Related{{Span: b.site.Span, Message: "it is required here"}}
		}
	}
	return eval.Value{}, err
}

// bindings shows the values of the other variables in a refinement.
func (m *Monitor) bindings(t *types.Refined, s *site, in *scope) string {
	var shown []string
	for _, variable := range smt.Vars(t.Predicate) {
		if v, ok := m.lookup(variable.Name(), s, in); ok && variable.Name() != t.Name && variable.Name() != emptyList {
			shown = append(shown, fmt.Sprintf("%s = %s", written(variable.Name()), brief(v)))
		}
	}
	if shown == nil {
		return ""
	}
	slices.Sort(shown)
	return ", where " + strings.Join(slices.Compact(shown), " and ")
}

var numbered = regexp.MustCompile(`#\d+`)

// written drops the numbers that keep the names of a declared type's predicates apart.
func written(text string) string { return numbered.ReplaceAllString(text, "") }

func brief(v eval.Value) string {
	const room = 80
	text := v.String()
	if len(text) > room {
		return strings.ToValidUTF8(text[:room], "") + "..."
	}
	return text
}
