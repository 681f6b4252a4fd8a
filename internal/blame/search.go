package blame

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Probe is the type variable through which an engine is asked for a type.
var Probe = types.Var{Name: "?probe"}

// An Infer is an engine's inference of a definition, which must leave no trace.
// It returns the first error, or else what [Probe] stands for, if the definition's
// annotations mention it.
type Infer func(d *core.Decl) (probe types.Type, err *term.Error)

// Explain returns the errors of a definition.
func Explain(b *budget.Budget, d *core.Decl, first *term.Error, infer Infer) (repaired *core.Decl, errs term.ErrorList) {
	errs = append(errs, d.Errs...)
	if first == nil {
		return d, errs
	}
	return nil, append(errs, first)
}
