// A host that lowers one short term after another would spend most of its time on checking
// the same schemes. So an arena that is used again remembers those that resolve to
// themselves, with the host's types that they name, for as long as the Env has those types.

package core

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type remembered struct {
	schemes map[types.Type]bool // nil in an arena that is new
	names   map[string]*typeName
	data    map[string]*Data
}

const mostRemembered = 1024

// canRemember reports whether the only types so far are primitive, or the host's opaque
// ones. Under a caller's own limits the work is always done, so that it counts the same.
func (l *lowerer) canRemember() bool {
	return l.remembered.schemes != nil && l.predefined == nil && !l.program.declares &&
		len(l.env.Constructors) == 0 && l.Options.Limits == term.Limits{}
}

func (l *lowerer) remember(written types.Type, a *Annotation) {
	if l.canRemember() && len(l.remembered.schemes) < mostRemembered &&
		a.Type == written && !a.mutable && types.Equal(types.Erase(written), written) {
		l.remembered.schemes[written] = true
	}
}

// recall begins a program with what is remembered, if that holds of its Env.
func (l *lowerer) recall() {
	holds := l.canRemember()
	for name, t := range l.remembered.names {
		arity, ok := l.env.Types[name]
		holds = holds && ok && arity == len(t.data.Params)
	}
	if holds {
		l.host.types, l.program.Types = l.remembered.names, l.remembered.data
	} else {
		clear(l.remembered.schemes)
	}
}

// retain ends a program.
func (l *lowerer) retain() {
	r := &l.remembered
	if l.program != nil && l.canRemember() {
		r.names, r.data = l.host.types, l.program.Types
		return
	}
	if r.schemes == nil {
		r.schemes = map[types.Type]bool{}
	}
	clear(r.schemes)
	r.names, r.data = nil, nil
}
