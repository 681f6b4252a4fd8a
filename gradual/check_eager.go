// T-Const under Env.Eager: a primitive also has any type that is less precise than
// an instance of a member, since a cast to such a type cannot be refused.

package gradual

import (
	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/types"
)

// withDynOf returns a scheme with dyn wherever the last result of t has it.
func withDynOf(t, scheme types.Type) types.Type {
	if written.IsDyn(t) {
		return t
	}
	switch scheme := scheme.(type) {
	case *types.Intersection:
		members := make([]types.Type, len(scheme.Members))
		for i, m := range scheme.Members {
			members[i] = withDynOf(t, m)
		}
		return types.Intersect(members...)
	case *types.Arrow:
		if t, ok := t.(*types.Arrow); ok {
			return types.Func(scheme.Domain, withDynOf(t.Result, scheme.Result))
		}
	case *types.Con:
		if t, ok := t.(*types.Con); ok && len(t.Args) == len(scheme.Args) {
			args := make([]types.Type, len(t.Args))
			for i, arg := range scheme.Args {
				args[i] = withDynOf(t.Args[i], arg)
			}
			return &types.Con{Name: scheme.Name, Args: args}
		}
	}
	return scheme
}
