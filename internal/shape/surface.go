package shape

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Instance is [Info.InstanceAt] for a name of the surface.
func (i *Info) Instance(v *term.Var) map[string]types.Type {
	use, _ := i.surface()[v].(*core.Var)
	return i.instances[use]
}

// Generalized is [Info.GeneralizedAt] for a [*term.Binding] or a [*term.Expression].
func (i *Info) Generalized(n term.Node) []string {
	switch n := n.(type) {
	case *term.Binding:
		return i.byValue()[n.Value]
	case *term.Expression:
		return i.byValue()[n.Term]
	}
	return nil
}

func (i *Info) generalizedByValue() map[term.Term][]string {
	table := map[term.Term][]string{}
	for b, names := range i.generalized {
		table[b.Source.Value] = names
	}
	return table
}
