// A host may infer many short terms, each of which takes less time than it would to
// allocate an engine. So a term is first tried on a workbench, whose memory is used
// again. It is emptied each time, so that no answer depends on an earlier one.

package infer

import (
	"context"
	"sync"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type workbench struct {
	arena   core.Arena
	session Session
	budget  budget.Budget
}

var workbenches sync.Pool

const (
	largestKept = 4096 // the most nodes of a term whose workbench is used again
	fewTypings  = 16
)

// A Found is a typing, with the choice that gave it, which has no definition.
type Found struct {
	Typing types.Typing
	Choice Choice
}

// Typings appends all those of a term, in order, or returns its first error. If it
// has many typings, it returns neither.
func Typings(ctx context.Context, typings []Found, t term.Term, options core.Options) ([]Found, error) {
	w, _ := workbenches.Get().(*workbench)
	if w == nil {
		w = new(workbench)
		w.session.engine.cleaned = map[types.Type]types.Type{}
	}
	p, err := w.arena.LowerTerm(ctx, t, options)
	if err != nil {
		return nil, err
	}
	s, e := &w.session, &w.session.engine
	s.init(p, options.Limits)
	w.budget = *budget.New(ctx, options.Limits)
	e.Budget = &w.budget
	if inferred := s.attempt(p.Decls[0]); inferred.errs != nil {
		typings, err = nil, inferred.errs[0]
	} else {
		e.weak.names = nil
		typings = e.appendTypings(typings, inferred.all[0])
	}
	if p.Nodes <= largestKept && e.Spent() <= 64*largestKept {
		w.arena.Empty()
		w.session.empty()
		w.budget = budget.Budget{}
		workbenches.Put(w)
	}
	return typings, err
}

// attempt infers a term. Under Env.Eager its first error stays where it is found, as it
// would in the host's own checker, and no likelier place is looked for.
func (s *Session) attempt(decl *core.Decl) trial {
	t := s.infer(decl, decl.Errs != nil)
	env := s.engine.program.Env
	switch isEager := env != nil && env.Eager; {
	case isEager && decl.Errs != nil:
		t.errs = decl.Errs
	case !isEager && (decl.Errs != nil || t.errs != nil):
		t.repaired, t.errs = s.explain(t)
	}
	return t
}

func (e *engine) onWorkbench() bool { return e.cleaned != nil }

// cleanScheme returns that of a name that has no definition.
func (e *engine) cleanScheme(v *core.Var) types.Type {
	const most = 1024
	scheme := v.Binder.Scheme.Type
	if _, isOverloaded := scheme.(*types.Intersection); !isOverloaded || !e.onWorkbench() {
		return written.Clean(scheme, v.Source)
	}
	clean := e.cleaned[scheme]
	if clean == nil {
		if len(e.cleaned) == most {
			clear(e.cleaned)
		}
		clean = written.Clean(scheme, v.Source)
		e.cleaned[scheme] = clean
	}
	return clean
}

// appendTypings returns nil if there are many, or a limit is reached.
func (e *engine) appendTypings(typings []Found, d *Definition) []Found {
	err := e.try(func() {
		for digits := e.nextTyping(d.scheme, nil); digits != nil; digits = e.nextTyping(d.scheme, digits) {
			if len(typings) == min(fewTypings, e.Limits.Typings) {
				typings = nil
				return
			}
			typings = append(typings, Found{e.typing(d, digits), Choice{digits: digits}})
		}
	})
	if err != nil {
		return nil
	}
	return typings
}

// empty leaves s as a new one is, but for the memory that it has.
func (s *Session) empty() {
	e := &s.engine
	e.pinned = false
	e.renew()
	e.lastingNodes.renew(false)
	e.lastingLists.renew(false)
	e.headSlab.renew(false)
	e.constants.renew(false)
	e.declareds.renew(false)
	e.definitions.renew(false)
	clear(e.others)
	clear(e.bound)
	clear(e.freezer.origins)
	*s = Session{lock: s.lock, engine: engine{
		memory: e.memory, heads: heads{others: e.others, headSlab: e.headSlab}, freezer: e.freezer, exported: e.exported, cleaned: e.cleaned,
		bound: e.bound[:0], entered: e.entered[:0], log: e.log[:0], goals: e.goals[:0], trail: e.trail[:0],
	}}
}
