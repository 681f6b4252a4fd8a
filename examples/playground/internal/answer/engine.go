package answer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// An engine is a workspace that holds the program, with its results in one form.
type engine struct {
	names func(context.Context) ([]name, term.ErrorList, error)
	info  func(context.Context, term.Decl) (*term.Info, error)
}

type name struct {
	name    string
	typings []typing
}

type typing struct {
	types.Typing
	derivation func(context.Context) (*term.Derivation, error)
}

// maxTypings bounds those that are shown for a name, of which gradual may have thousands.
const maxTypings = 6

func (a *Answerer) engine(called string, p *term.Program) (engine, error) {
	switch called {
	case "liquid":
		brief := limits
		brief.SolverWork = 10_000_000 // for each definition; a verdict has the default
		return load(liquid.Config{Env: a.closed, Limits: brief}.Workspace(), p, func(_ context.Context, r *liquid.Result) (name, error) {
			return name{r.Name, []typing{{r.Typing, r.Derivation}}}, nil
		})
	case "rank2":
		return load(rank2.Config{Env: a.open, Limits: limits}.Workspace(), p, func(_ context.Context, r *rank2.Result) (name, error) {
			return name{r.Name, []typing{{r.Typing, r.Derivation}}}, nil
		})
	case "setunify":
		return load(setunify.Config{Env: a.open, Limits: limits}.Workspace(), p, func(_ context.Context, r *setunify.Result) (name, error) {
			return name{r.Name, []typing{{r.Typing, r.Derivation}}}, nil
		})
	case "gradual":
		return load(gradual.Config{Env: a.open, Limits: limits}.Workspace(), p, gradualName)
	}
	return engine{}, fmt.Errorf("there is no engine %q", called)
}

func gradualName(ctx context.Context, b *gradual.Binding) (name, error) {
	n := name{name: b.Name}
	for r, err := range b.Results(ctx) {
		if err != nil {
			return n, err
		}
		if len(n.typings) == maxTypings {
			return n, term.Errorf(term.Warning, b.Span, "%s has more typings than the %d shown", b.Name, maxTypings)
		}
		n.typings = append(n.typings, typing{r.Typing, r.Derivation})
	}
	return n, nil
}

func load[R any](w term.Workspace[R], p *term.Program, convert func(context.Context, R) (name, error)) (engine, error) {
	for _, d := range p.Decls {
		if err := w.Add(d); err != nil {
			return engine{}, err
		}
	}
	names := func(ctx context.Context) (all []name, problems term.ErrorList, _ error) {
		answers, err := w.Update(ctx)
		for _, a := range answers {
			problems = slices.Concat(problems, a.Errors, a.Warnings)
			for _, r := range a.Results {
				n, err := convert(ctx, r)
				all, problems = append(all, n), append(problems, term.Errors(err)...)
			}
		}
		return all, problems, err
	}
	return engine{names, w.Info}, nil
}

func typesOf(ctx context.Context, e engine) (answer Answer, _ error) {
	names, problems, err := e.names(ctx)
	for _, n := range names {
		b := Binding{Name: n.name, Typings: []string{}}
		for _, t := range n.typings {
			b.Typings = append(b.Typings, written(t.Typing))
		}
		answer.Bindings = append(answer.Bindings, b)
	}
	return answer, append(problems, term.Errors(err)...).Err()
}

// written gives each arm of a type a line, and each need of its context.
func written(t types.Typing) string {
	text := t.Type.String()
	if members := types.Members(t.Type); len(members) > 1 {
		arms := make([]string, len(members))
		for i, m := range members {
			arms[i] = "(" + m.String() + ")"
		}
		text = strings.Join(arms, "\n/\\ ")
	}
	for _, free := range t.Names() {
		text += "\ngiven " + free + " : " + t.Context[free].String()
	}
	return text
}

// cursor gives the type of what is at a place, or else just before it.
func cursor(ctx context.Context, e engine, doc *syntax.Document, at term.Pos) (Answer, error) {
	d, at := doc.DeclAt(at)
	if d == nil {
		return Answer{}, nil
	}
	info, err := e.info(ctx, d)
	if err != nil {
		return Answer{}, err
	}
	n, before := term.NodeAt(d, at), term.NodeAt(d, term.Pos{Line: at.Line, Column: at.Column - 1})
	if before != nil && before.Location().End == at && (n == nil || n.Location().Start != at) {
		n = before
	}
	if info.Types[n] == nil {
		return Answer{}, nil
	}
	return Answer{Cursor: term.Abbreviate(n, 40) + " : " + info.Types[n].String()}, nil
}

// The most rules of a derivation that are sent, and their greatest depth.
const maxRules, maxRuleDepth = 5000, 200

func derivation(ctx context.Context, e engine, q Question) (Answer, error) {
	names, _, err := e.names(ctx)
	if q.Binding < 0 || q.Binding >= len(names) || q.Typing < 0 || q.Typing >= len(names[q.Binding].typings) {
		return Answer{}, errors.Join(err, errors.New("there is no such typing"))
	}
	d, err := names[q.Binding].typings[q.Typing].derivation(ctx)
	if d == nil {
		return Answer{}, err
	}
	room := maxRules
	return Answer{Tree: rule(d, 0, &room)}, err
}

func rule(d *term.Derivation, depth int, room *int) *Rule {
	*room--
	var parts []string
	if d.Term != nil {
		parts = append(parts, term.Abbreviate(d.Term, 60))
	}
	if d.Typing.Type != nil {
		parts = append(parts, d.Typing.Type.String())
	}
	var needs []string
	for _, free := range d.Typing.Names() {
		needs = append(needs, free+" : "+d.Typing.Context[free].String())
	}
	r := &Rule{Name: d.Rule, Judgement: strings.TrimSpace(strings.Join(needs, ", ") + " ⊢ " + strings.Join(parts, " : "))}
	for _, premise := range d.Premises {
		if *room <= 0 || depth == maxRuleDepth {
			r.Premises = append(r.Premises, &Rule{Name: "…", Judgement: "the rest is too large to show"})
			break
		}
		r.Premises = append(r.Premises, rule(premise, depth+1, room))
	}
	return r
}
