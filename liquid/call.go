package liquid

import (
	"strings"

	"github.com/meettypes/meet/term/eval"
)

// Call returns the call that fails in an unsafe program, as source: main (-4) [1].
// It is empty if there is no [Report.Entry].
func (r *Report) Call() string {
	words := []string{r.Entry}
	for _, v := range r.Input {
		arg := v.String()
		if strings.HasPrefix(arg, "-") || v.Kind() == eval.ConstructKind && v.Len() > 0 {
			arg = "(" + arg + ")"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
