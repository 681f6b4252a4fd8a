// A session keeps the declarations that the REPL has accepted, and a workspace for
// each engine that has been asked about them, so a phrase costs only its own
// inference. One engine may reject what another accepted. Such a definition then
// troubles only the phrases that use it.

package cli

import (
	"context"
	"slices"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/term"
)

type session struct {
	options    engine.Options
	decls      []term.Decl
	owners     map[term.Node]term.Decl // of the nodes in decls that bind a name
	workspaces map[*engine.Engine]workspace
}

type workspace = term.Workspace[engine.Binding]

func newSession(o engine.Options) session {
	return session{options: o, owners: map[term.Node]term.Decl{}, workspaces: map[*engine.Engine]workspace{}}
}

// with runs f while e's workspace holds the session and then p. The declarations of p
// that f has made part of the session stay there.
func (s *session) with(r *report, e *engine.Engine, p *term.Program, f func(workspace)) {
	if s.workspaces[e] == nil {
		s.workspaces[e] = e.Workspace(s.options)
	}
	w, earlier := s.workspaces[e], len(s.decls)
	for _, d := range slices.Concat(s.decls[len(w.Program().Decls):], p.Decls) {
		r.ok(w.Add(d))
	}
	defer func() {
		kept := s.decls[earlier:]
		for _, d := range p.Decls {
			if len(kept) > 0 && kept[0] == d {
				kept = kept[1:]
			} else {
				r.ok(w.Remove(d))
			}
		}
	}()
	f(w)
}

// try types p after the session, and passes its bindings to show. If that says so, the
// declarations of p join the session, but for its bare expressions.
func (s *session) try(r *report, e *engine.Engine, p *term.Program, show func([]engine.Binding) (keep bool)) {
	s.with(r, e, p, func(w workspace) {
		var bindings []engine.Binding
		for _, d := range p.Decls {
			answer, err := w.Answer(r.ctx, d)
			if !r.ok(err) {
				return
			}
			bindings = append(bindings, answer.Results...)
			r.ok(answer.Errors.Err())
			r.warn(answer.Warnings)
		}
		s.reportUsed(r, w, p, s.rejected(r, w))
		if show(bindings) {
			s.keep(p)
		}
	})
}

func (s *session) keep(p *term.Program) {
	for _, d := range p.Decls {
		if _, bare := d.(*term.Expression); bare {
			continue
		}
		s.decls = append(s.decls, d)
		term.Inspect(d, func(n term.Node) bool {
			switch n.(type) {
			case *term.VarPattern, *term.AliasPattern, *term.External:
				s.owners[n] = d
			}
			return true
		})
	}
}

// rejections has the errors that keep a declaration from having a type: its own, or
// those of one that it uses.
type rejections map[term.Decl]term.ErrorList

// rejected returns the declarations of the session that have no type in w.
func (s *session) rejected(r *report, w workspace) rejections {
	found := rejections{}
	for _, d := range s.decls {
		answer, err := w.Answer(r.ctx, d)
		if !r.ok(err) {
			break
		}
		errs := slices.DeleteFunc(slices.Clone(answer.Errors), mayStillRun)
		if len(errs) == 0 {
			errs = s.inherited(r.ctx, w, d, found)
		}
		if len(errs) > 0 {
			found[d] = errs
		}
	}
	return found
}

// mayStillRun reports whether e leaves a definition its shape, so that it is for run and check to judge.
func mayStillRun(e *term.Error) bool {
	return e.Code == term.Unproved || e.Kind == term.UnprovedError || e.Kind == term.LimitError
}

// inherited returns the errors of the first rejected declaration that d uses.
func (s *session) inherited(ctx context.Context, w workspace, d term.Decl, rejected rejections) (errs term.ErrorList) {
	if len(rejected) == 0 {
		return nil
	}
	info, err := w.Info(ctx, d)
	if err != nil { // the context has ended, which the caller's next question finds
		return nil
	}
	term.Inspect(d, func(n term.Node) bool {
		if use, ok := n.(*term.Var); ok && errs == nil {
			errs = rejected[s.owners[info.Definitions[use]]]
		}
		return errs == nil
	})
	return errs
}

// reportUsed reports the errors of a rejected declaration that p uses, if there is one.
func (s *session) reportUsed(r *report, w workspace, p *term.Program, rejected rejections) {
	for _, d := range p.Decls {
		if !r.ok(s.inherited(r.ctx, w, d, rejected).Err()) {
			return
		}
	}
}

// before returns p after those of the session's declarations that e types, and the
// others. The program is nil if p is, or if p uses one of the others.
func (s *session) before(r *report, e *engine.Engine, p *term.Program) (whole *term.Program, leftOut []term.Decl) {
	if p == nil {
		return nil, nil
	}
	var rejected rejections
	s.with(r, e, p, func(w workspace) {
		rejected = s.rejected(r, w)
		s.reportUsed(r, w, p, rejected)
	})
	if len(r.errs) > 0 {
		return nil, nil
	}
	var kept []term.Decl
	lost := map[string]bool{} // the next definition of the name is left out, and so is its signature
	for _, d := range slices.Backward(s.decls) {
		for _, name := range definedBy(d) {
			lost[name] = rejected[d] != nil
		}
		signature, _ := d.(*term.Signature)
		switch {
		case rejected[d] != nil:
			leftOut = append(leftOut, d)
		case signature == nil || !lost[signature.Name]:
			kept = append(kept, d)
		}
	}
	slices.Reverse(kept)
	slices.Reverse(leftOut)
	return &term.Program{Decls: append(kept, p.Decls...)}, leftOut
}

// definedBy returns the names that d binds outside any module.
func definedBy(d term.Decl) (names []string) {
	switch d := d.(type) {
	case *term.External:
		return []string{d.Name}
	case *term.Definition:
		for _, b := range d.Bindings {
			for _, v := range term.BoundNames(b.Pattern) {
				names = append(names, v.Name)
			}
		}
	}
	return names
}
