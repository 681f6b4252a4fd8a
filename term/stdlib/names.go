package stdlib

import (
	"iter"
	"strings"
)

func (l *library) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, file := range must(modules.ReadDir("ml")) {
			module := strings.TrimSuffix(file.Name(), ".ml")
			for line := range strings.Lines(l.text(module)) {
				keyword, entry, _ := strings.Cut(line, " ")
				local, _, _ := strings.Cut(strings.TrimPrefix(entry, "( "), " ")
				if (keyword == "val" || keyword == "external") && !yield(shorten(module+"."+local)) {
					return
				}
			}
		}
	}
}

func (o operators) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for name := range o.library.Names() {
			if isOperator(name) && !yield(name) {
				return
			}
		}
	}
}
