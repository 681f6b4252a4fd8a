package liquid_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
)

var showLibrary = flag.Bool("library", false, "print the type of each function of the library")

// libraryType infers the source of a function of the library as if a user had written
// it. The checker accepts each type before it is reported.
func libraryType(t *testing.T, name string) string {
	library := stdlib.Library()
	program := &term.Program{Decls: []term.Decl{library.Lookup(name).Source()}}
	results, err := liquid.Config{Env: &term.Env{Library: library}}.InferProgram(background, program)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return ""
	}
	if *showLibrary {
		t.Log(name, ":", results[0].Typing)
	}
	return results[0].Typing.String()
}

func TestLibraryTypes(t *testing.T) {
	for name, want := range map[string]string{
		"List.map":   "len v = len l",
		"List.rev":   "len v = len l",
		"List.init":  "len v = n",
		"List.find":  "raises (Not_found)",
		"Array.init": "len v = n",
		"Array.copy": "len v = len a",
		"Char.chr":   "v = n",
		"Option.get": "v <> None",
	} {
		if got := libraryType(t, name); !strings.Contains(got, want) {
			t.Errorf("%s has the type %s, which does not say %s", name, got, want)
		}
	}
}

func TestSlowWholeLibraryHasTypes(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	library := stdlib.Library()
	for _, name := range slices.Sorted(library.Names()) {
		if library.Lookup(name).Source != nil && !strings.HasPrefix(name, "Stdlib.") {
			libraryType(t, name)
		}
	}
}
