package cli

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
	"github.com/meettypes/meet/types"
)

// A typing is one of a binding's, written out.
type typing struct {
	render.Typing
	arms     []string // of a liquid type
	cutShort bool
}

// typings yields the bindings that have typings, and reports the others' errors.
func (r *report) typings(bindings []engine.Binding) iter.Seq2[engine.Binding, []engine.Typing] {
	return func(yield func(engine.Binding, []engine.Typing) bool) {
		for _, b := range bindings {
			r.budget.At = b.Span
			if b.Warnings != nil {
				r.warn(b.Warnings)
			}
			typings, err := b.Typings(r.ctx)
			if len(typings) > 0 && !yield(b, typings) || !r.ok(err) && r.ctx.Err() != nil {
				return
			}
		}
	}
}

// bindings writes each name with its typings.
func (r *report) bindings(bindings []engine.Binding) {
	var written []typing
	for b, typings := range r.typings(bindings) {
		written = written[:0]
		for _, t := range typings {
			written = append(written, r.writeOut(t))
		}
		if r.json != nil {
			r.bindingJSON(b, written)
		} else {
			r.bindingText(b.Name, written)
		}
	}
}

func (r *report) writeOut(t engine.Typing) typing {
	written := typing{Typing: render.NewTyping(r.budget, t.Typing), cutShort: t.CutShort}
	if t.Liquid {
		for _, arm := range types.Members(t.Type) {
			written.arms = append(written.arms, render.Type(r.budget, arm))
		}
	}
	return written
}

func (r *report) bindingJSON(b engine.Binding, typings []typing) {
	j := r.json
	j.Object(func() {
		j.Key("name").Text(b.Name)
		j.Key("typings").Array(func() {
			for _, t := range typings {
				j.Object(func() {
					if j.Typing(t.Typing); t.arms != nil {
						j.Key("arms").Texts(slices.Values(t.arms))
					}
					if t.cutShort {
						j.Key("cutShort").Bool(true)
					}
				})
			}
		})
		j.Span(b.Span)
	})
}

// bindingText puts each further typing, and each arm, on a line of its own.
func (r *report) bindingText(name string, typings []typing) {
	name = render.Plain(name)
	under := func(word string) string {
		return strings.Repeat(" ", max(utf8.RuneCountInString(name)+2-len(word), 1)) + word + " "
	}
	lead := r.out.palette.Paint(render.Bold, name) + " : "
	for i, t := range typings {
		if i > 0 {
			lead = under("or")
		}
		if len(t.arms) < 2 {
			r.line(lead, render.Plain(t.Type))
		} else {
			for _, arm := range t.arms {
				r.line(lead, "(", render.Plain(arm), ")")
				lead = under(`/\`)
			}
		}
		for _, need := range t.Context {
			r.line("  given ", render.Plain(need.Name), " : ", render.Plain(need.Type))
		}
		if t.cutShort {
			r.line("  (* sound, but the search for arms was cut short *)")
		}
	}
}
