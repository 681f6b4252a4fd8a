// Where only the top-level names' types are wanted, each declaration is inferred as
// soon as it is lowered, and its core, its local names and mostly its part of the
// graph then make room for the next.

package shape

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A stream has the entries of the names.
type stream struct {
	first   int32    // the first binder of the declaration at hand
	locals  []entry  // from that one on
	lasting []*entry // by binder, for the others
	// weak is set once some name has a variable that later definitions may fill in.
	weak bool
}

func (s *stream) entry(b *core.Binder) *entry {
	if b.Kind == core.Local {
		return &s.locals[b.ID-s.first]
	}
	if s.lasting[b.ID] == nil {
		s.lasting[b.ID] = new(entry)
	}
	return s.lasting[b.ID]
}

// begin makes room for the names of a declaration.
func (s *stream) begin(d *core.Decl, binders int) {
	s.first = d.FirstBinder
	s.locals = append(s.locals[:0], make([]entry, binders-int(s.first))...)
	s.lasting = unify.Room(s.lasting, binders-len(s.lasting))[:binders]
}

// Stream returns the Bindings that [Config.Check] would, without their Values, and
// the lowered program without its declarations. The Config must not be Detailed.
func (config Config) Stream(ctx context.Context, p *term.Program, env *term.Env) (*core.Program, []Binding, error) {
	c := newChecker(ctx, config, &core.Program{})
	c.stream = new(stream)
	e := newExporter(c)
	var errs term.ErrorList
	complete := true
	lowered, err := core.Stream(ctx, p, options(env, config.Limits), func(lowered *core.Program, d *core.Decl) bool {
		c.program, c.At = lowered, d.Source.Location()
		c.stream.begin(d, lowered.Binders)
		if e.info.Bindings == nil {
			e.info.Bindings = make([]Binding, 0, len(p.Decls))
		}
		kept, extent, schemes := len(e.info.Bindings), c.Extent(), c.schemes
		found := c.declare(d, e)
		c.stream.weak = c.stream.weak || c.leavesWeak(d)
		if !c.stream.weak && found == nil && d.Bindings != nil && !c.tainted && c.schemes == schemes {
			e.detach(e.info.Bindings[kept:], extent)
		}
		for i := kept; i < len(e.info.Bindings); i++ {
			e.info.Bindings[i].Value = nil
		}
		errs = append(errs, found...)
		complete = len(found) == 0 || !c.exhausted(found[len(found)-1])
		return complete
	})
	if err != nil {
		return nil, nil, err
	}
	if !complete {
		return nil, nil, errs
	}
	info, found := e.finish()
	if info == nil {
		return nil, nil, append(errs, found...)
	}
	return lowered, info.Bindings, append(errs, found...).Err()
}

func (c *checker) leavesWeak(d *core.Decl) (found bool) {
	err := c.Try(func() {
		for b := range d.Names() {
			if typ := c.entry(b).typ; typ != 0 {
				found = found || slices.ContainsFunc(c.Variables(unify.Ground, typ), func(v node) bool { return c.LevelOf(v) == weak })
			}
		}
	})
	return found || err != nil
}

// mostDetached is the size of the largest scheme that the graph copies whole at each use.
const mostDetached = 16

// detach exports the names that the last attempt has defined, and frees the nodes that
// it made. Their new entries share no node.
func (e *exporter) detach(bindings []Binding, extent unify.Extent) {
	c, templates, small := e.c, make([]unify.Template, len(bindings)), true
	err := c.Try(func() {
		for i := 0; i < len(bindings) && small; i++ {
			typ := c.entry(bindings[i].Binder).typ
			c.Scheme(typ)
			templates[i] = c.Frozen()
			if small = templates[i].Nodes() <= mostDetached; small {
				bindings[i].Scheme = e.scheme(&e.tidy, typ)
			}
		}
	})
	if err != nil || !small {
		return
	}
	for i, b := range bindings {
		*c.entry(b.Binder) = entry{scheme: templates[i], generic: true}
	}
	c.Undo(0)
	c.Truncate(extent)
}
