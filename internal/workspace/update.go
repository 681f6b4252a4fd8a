// A declaration depends only on earlier ones, so one pass from the first stale entry
// to the last brings all up to date. The package's documentation lists the exceptions.

package workspace

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

func (w *workspace[R, S]) Update(ctx context.Context) ([]*term.Answer[R], error) {
	if err := w.update(ctx); err != nil {
		return nil, err
	}
	w.changed = slices.DeleteFunc(w.changed, func(e *entry[R]) bool { return e.decl == nil })
	slices.SortFunc(w.changed, func(a, b *entry[R]) int { return cmp.Compare(a.number, b.number) })
	answers := make([]*term.Answer[R], len(w.changed))
	for i, e := range w.changed {
		answers[i], e.changed = w.answer(e), false
	}
	w.changed = nil
	return answers, nil
}

func (w *workspace[R, S]) update(ctx context.Context) error {
	if w.session != nil {
		w.session.Refresh()
	}
	together := false // the weak entries are all being inferred
	for {
		switch {
		case ctx.Err() != nil:
			return budget.Cancelled(term.Span{}, ctx.Err())
		case w.session == nil:
			// The weak entries are among all. To infer them again would never end if one
			// declares a type, since that starts afresh.
			w.startAfresh()
			w.engine.Restart()
			together = true
		case w.unsettled && !together:
			w.engine.Restart()
			for _, e := range w.weak {
				w.invalidate(e)
			}
			together = true
		case len(w.queue) > 0:
			if err := w.infer(ctx, w.queue[0], together); err != nil {
				return err
			}
		case w.usesState && w.stateful == 0:
			w.usesState, w.session = false, nil
		case w.unsettled:
			err := w.engine.Settle(ctx)
			w.unsettled = err != nil
			return err
		default:
			return nil
		}
	}
}

func (w *workspace[R, S]) startAfresh() {
	w.index = index[R]{slots: make(map[core.Key]*slot[R], 2*len(w.entries))}
	w.session, w.summaries = core.NewSession(w.options, w.Program, w.usesState), make(map[*core.Binder]S, len(w.entries))
	w.declarers, w.weak, w.unsettled, w.stateful = nil, nil, false, 0
	for e := w.head.next; e != &w.head; e = e.next {
		e.piece, e.reads, e.stale = nil, nil, false
		w.invalidate(e)
	}
}

// infer brings e up to date, or else notes what must be done first.
func (w *workspace[R, S]) infer(ctx context.Context, e *entry[R], together bool) error {
	if has, _ := core.HasIdentities(e.decl); has {
		if i, _ := w.declarers.search(e); i < len(w.declarers) {
			w.session = nil
			return nil
		}
		w.declarers.add(e)
	}
	if _, wasWeak := w.weak.search(e); wasWeak && !together {
		w.unsettled = true
		return nil
	}
	w.stamp++
	w.active, w.reads = e, w.reads[:0]
	defer func() { w.active = nil }()
	piece, fault := w.session.Lower(e.decl, e)
	outcome := Outcome[R]{Errs: term.ErrorList{fault}}
	if fault == nil {
		if piece.UsesState && !piece.State && w.options.Env != nil && w.options.Env.State == term.StatefulIfUsed {
			w.usesState, w.session = true, nil
			return nil
		}
		outcome = w.engine.Infer(ctx, &piece.Program, w.summaries)
	}
	if i := slices.IndexFunc(outcome.Errs, func(err *term.Error) bool { return err.Cause != nil }); i >= 0 && ctx.Err() != nil {
		if slices.ContainsFunc(piece.Decls, func(d *core.Decl) bool { return d.Library }) {
			w.session = nil // it would take them for inferred
		}
		w.forget(piece)
		w.unsettled = w.unsettled || outcome.Weak
		return outcome.Errs[i]
	}
	w.read(e, w.reads)
	w.publish(e, piece)
	w.queue.remove(e)
	e.outcome, e.answer, e.stale = outcome, nil, false
	if outcome.Weak {
		w.weak.add(e)
		w.unsettled = true
	} else {
		w.weak.remove(e)
	}
	if !e.changed {
		e.changed, w.changed = true, append(w.changed, e)
	}
	return nil
}

// publish makes e offer what piece does, which may be nil, and makes stale the
// entries to which that matters.
func (w *workspace[R, S]) publish(e *entry[R], piece *core.Piece) {
	old := e.piece
	e.piece = piece
	w.stamp++
	if piece != nil {
		for _, k := range piece.Keys {
			s := w.slot(k)
			s.stamp = w.stamp
			_, offered := s.providers.search(e)
			if offered {
				w.notify(s, e, !w.inherit(k, old, piece))
			} else {
				s.providers.add(e)
				w.notifyAll(s, e)
			}
		}
		if piece.UsesState {
			w.stateful++
		}
	}
	if old == nil {
		return
	}
	for _, k := range old.Keys {
		if s := w.slot(k); s.stamp != w.stamp {
			s.providers.remove(e)
			w.notifyAll(s, e)
			delete(w.summaries, old.Value(k))
			w.release(s)
		}
	}
	if old.UsesState {
		w.stateful--
	}
	w.forget(old, w.offered(piece)...)
}

// inherit reports whether a piece offers under a key as good as what the old one did.
// If that is a value, it takes over the old binder.
func (w *workspace[R, S]) inherit(k core.Key, old, piece *core.Piece) bool {
	was, is := old.Value(k), piece.Value(k)
	if is == nil {
		return old.Blank(k) && piece.Blank(k)
	}
	if !w.engine.Same(w.summaries[was], w.summaries[is]) {
		delete(w.summaries, was)
		return false
	}
	w.summaries[was] = w.summaries[is]
	piece.Inherit(k, was)
	return true
}

// notify makes stale the readers that e serves: all of them if what it offers is
// different, and otherwise those whose errors may point at it.
func (w *workspace[R, S]) notify(s *slot[R], e *entry[R], different bool) {
	for _, reader := range s.served(e) {
		if different || reader.outcome.Errs != nil {
			w.invalidate(reader)
		}
	}
}

// notifyAll is notify for a key that e has begun or ceased to offer.
func (w *workspace[R, S]) notifyAll(s *slot[R], e *entry[R]) {
	w.notify(s, e, true)
	w.notify(&w.all, e, true)
}

// offered returns the values that a piece offers.
func (w *workspace[R, S]) offered(piece *core.Piece) (binders []*core.Binder) {
	for i := 0; piece != nil && i < len(piece.Keys); i++ {
		if b := piece.Value(piece.Keys[i]); b != nil {
			binders = append(binders, b)
		}
	}
	return binders
}

// forget drops the summaries of the names that a piece defines, but for some.
func (w *workspace[R, S]) forget(piece *core.Piece, kept ...*core.Binder) {
	saved := make([]S, len(kept))
	for i, b := range kept {
		saved[i] = w.summaries[b]
	}
	for _, d := range piece.Decls {
		if d.Library {
			continue
		}
		for name := range d.Names() {
			delete(w.summaries, name)
		}
	}
	for i, b := range kept {
		w.summaries[b] = saved[i]
	}
}
