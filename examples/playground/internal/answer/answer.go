// Package answer answers the playground's questions. Each question has the whole
// source, so the page may end a worker and start another at any time. Places are
// offsets in UTF-16, as in JavaScript's strings.
package answer

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
)

// A Question is about one source.
type Question struct {
	Ask    string `json:"ask"` // syntax, types, cursor, derivation or verdict
	Source string `json:"source"`
	Engine string `json:"engine"`
	// Offset is the cursor's place. Binding and Typing count from 0 in the answer to types.
	Offset  int `json:"offset"`
	Binding int `json:"binding"`
	Typing  int `json:"typing"`
}

// An Answer has the fields that its question calls for.
type Answer struct {
	Problems []Problem `json:"problems,omitempty"`
	Bindings []Binding `json:"bindings,omitempty"`
	Cursor   string    `json:"cursor,omitempty"`
	Tree     *Rule     `json:"tree,omitempty"`
	Verdict  string    `json:"verdict,omitempty"`
	// Counterexample has lines that say how an unsafe program is made to fail.
	Counterexample []string `json:"counterexample,omitempty"`
}

// A Binding is a name with each of its typings.
type Binding struct {
	Name    string   `json:"name"`
	Typings []string `json:"typings"`
}

// A Rule is one step of a derivation.
type Rule struct {
	Name      string  `json:"name"`
	Judgement string  `json:"judgement"`
	Premises  []*Rule `json:"premises,omitempty"`
}

// limits suit a browser, whose stack is small and whose memory is shared.
var limits = term.Limits{SourceSize: 1 << 20, Depth: 600, TypeSize: 20_000, Steps: 40_000_000}

// An Answerer keeps the library between questions.
type Answerer struct {
	// The rank-2 engines are given the library too, since no module is linked later,
	// but leave other names free.
	closed, open *term.Env
}

// New returns an Answerer.
func New() *Answerer {
	library := stdlib.Library()
	return &Answerer{
		closed: &term.Env{Library: library, Closed: true, State: term.StatefulIfUsed},
		open:   &term.Env{Library: library, State: term.StatefulIfUsed},
	}
}

// JSON is [Answerer.Answer] on JSON.
func (a *Answerer) JSON(ctx context.Context, question string) string {
	var q Question
	var answer Answer
	if err := json.Unmarshal([]byte(question), &q); err != nil {
		answer.Problems = source("").problems(err)
	} else {
		answer = a.Answer(ctx, q)
	}
	text, _ := json.Marshal(answer) // of strings and numbers, which cannot fail
	return string(text)
}

// Answer answers q. Whatever goes wrong is among the problems.
func (a *Answerer) Answer(ctx context.Context, q Question) Answer {
	src := source(q.Source)
	doc, err := syntax.Config{Limits: limits}.ParseDocument(ctx, file, q.Source)
	var answer Answer
	switch {
	case err != nil:
	case q.Ask == "syntax":
		err = doc.Errors().Err()
	case q.Ask == "verdict":
		answer, err = a.verdict(ctx, doc.Program())
	default:
		answer, err = a.infer(ctx, q, doc)
	}
	answer.Problems = src.problems(err)
	return answer
}

func (a *Answerer) infer(ctx context.Context, q Question, doc *syntax.Document) (Answer, error) {
	e, err := a.engine(q.Engine, doc.Program())
	if err != nil {
		return Answer{}, err
	}
	switch q.Ask {
	case "types":
		return typesOf(ctx, e)
	case "cursor":
		return cursor(ctx, e, doc, source(q.Source).pos(q.Offset))
	case "derivation":
		return derivation(ctx, e, q)
	}
	return Answer{}, fmt.Errorf("there is no question %q", q.Ask)
}

func (a *Answerer) verdict(ctx context.Context, p *term.Program) (Answer, error) {
	report, err := liquid.Config{Env: a.closed, Limits: limits}.Verify(ctx, p)
	if err != nil {
		return Answer{}, err
	}
	answer := Answer{Verdict: report.Verdict.String()}
	if len(report.Input) > 0 {
		answer.Counterexample = append(answer.Counterexample, report.Call())
	}
	for _, v := range report.Reads {
		answer.Counterexample = append(answer.Counterexample, "reading "+v.String())
	}
	return answer, slices.Concat(report.Diagnostics, report.Warnings).Err()
}
