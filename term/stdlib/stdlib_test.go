package stdlib_test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// sameScheme reports whether two types differ only in the names of their variables.
func sameScheme(a, b types.Type) bool {
	return types.Typing{Type: a}.Tidy().Equal(types.Typing{Type: b}.Tidy())
}

func checkSource(t *testing.T, library term.Library, name string, v *term.LibraryValue) {
	t.Helper()
	source := v.Source()
	if bound := term.BoundNames(source.Bindings[0].Pattern); source != v.Source() || len(source.Bindings) != 1 || bound[0].Name != name {
		t.Errorf("the source of %s is not one lasting definition of that name", name)
	}
	info, err := shape.Infer(t.Context(), &term.Program{Decls: []term.Decl{source}}, &term.Env{Library: library}, term.Limits{})
	if err != nil {
		t.Errorf("%s: %v", name, err)
	} else if inferred := info.Bindings[0].Scheme.Type; !sameScheme(inferred, v.Type) {
		t.Errorf("%s is written with the type %s, but its source has %s", name, v.Type, inferred)
	}
}

func TestSourcesHaveTheirTypes(t *testing.T) {
	library := stdlib.Library()
	for name := range library.Names() {
		if v := library.Lookup(name); v.Source != nil {
			checkSource(t, library, name, v)
		}
	}
	for _, name := range []string{"Stdlib.+", "Pervasives.compare", "Stdlib.List.map", "Stdlib.List.hd"} {
		checkSource(t, library, name, library.Lookup(name))
	}
	for _, text := range []string{"", "plain", "%s", "%d%5i%x %c%C %S%-3s %b %.2f%!", "%*d %.*f", "%a %t %a"} {
		v, err := library.Lookup("Printf.sprintf").Format(text)
		if err != nil {
			t.Fatal(err)
		}
		checkSource(t, library, "Printf.sprintf", v)
	}
}

func TestEveryPrimitiveIsImplemented(t *testing.T) {
	library := stdlib.Library()
	for name := range library.Names() {
		if (*term.Env)(nil).Primitive(name) != nil {
			t.Errorf("the prelude has %s too", name)
		}
		if library.Lookup(name).Source != nil {
			continue
		}
		var at term.At
		_, err := eval.Config{Env: &term.Env{Library: library}}.Eval(t.Context(), at.Call(name, at.Unit()))
		if err != nil && term.Errors(err)[0].Kind == term.UnsupportedError {
			t.Error(err)
		}
	}
}

// What a module of OCaml has, we have at the same type, or know that we lack.
func TestInterfacesAgainstOCaml(t *testing.T) {
	library := stdlib.Library()
	entry := regexp.MustCompile(`(?m)^ +(?:val|external) (?:\( (\S+) \)|(\w+)) : ([^=\n]*)`)
	own := regexp.MustCompile(`([ (]|^)t\b`)
	unseen := slices.Collect(library.Names())
	for module, typeName := range map[string]string{
		"Stdlib": "", "List": "list", "Array": "array", "String": "string", "Char": "char", "Option": "option", "Result": "result",
		"Int": "int", "Float": "float", "Bool": "bool", "Fun": "", "Random": "", "Printf": "",
	} {
		ocaml := exec.Command(testenv.Tool(t, "ocaml"), "-noprompt", "-noinit")
		ocaml.Stdin = strings.NewReader("Format.set_geometry 149 150;;\nmodule M = struct include " + module + " end;;\n")
		out, err := ocaml.Output()
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range entry.FindAllStringSubmatch(string(out), -1) {
			if !strings.HasPrefix(m[0], "    v") && !strings.HasPrefix(m[0], "    e") {
				continue // it is in an inner module
			}
			name := strings.TrimPrefix(module+"."+m[1]+m[2], "Stdlib.")
			unseen = slices.DeleteFunc(unseen, func(n string) bool { return n == name })
			v, provided := library.Lookup(name), (*term.Env)(nil).Primitive(name) != nil
			if (v != nil || provided) == library.Lacks(name) {
				t.Errorf("%s must be either provided or lacked", name)
			}
			if v == nil || v.Format != nil {
				continue
			}
			want, err := syntax.ParseType(t.Context(), own.ReplaceAllString(m[3], "${1}"+typeName))
			if err != nil || !sameScheme(v.Type, want) {
				t.Errorf("%s has the type %s, and in OCaml %s (%v)", name, v.Type, m[3], err)
			}
		}
	}
	if want := []string{"Printf.format_int", "Printf.format_float", "Printf.format_string"}; !slices.Equal(unseen, want) {
		t.Errorf("OCaml lacks %q, want only %q", unseen, want)
	}
}

func TestWhatALibraryHas(t *testing.T) {
	describe := func(l term.Library, name string) string {
		switch {
		case l.Lookup(name) != nil:
			return "value"
		case l.HasModule(name):
			return "module"
		case l.Lacks(name):
			return "lacked"
		}
		return "nothing"
	}
	for want, names := range map[string]string{
		"value value":     "ref raise ! := ^ @ +. ~-. land & or |> String.get",
		"value nothing":   "incr compare nan List.map Stdlib.abs Stdlib.List.map Printf.sprintf",
		"module module":   "List Stdlib Pervasives Stdlib.List Printf Format",
		"lacked lacked":   "^^",
		"lacked nothing":  "exit Hashtbl Hashtbl.add Stdlib.Hashtbl.t Random.State.int Format.fprintf Stack_overflow Stdlib.&&",
		"nothing nothing": "map Stdlib.Stdlib List.mapp List. Hash Mine.f exit.x Stdlib.fix ../ml/List list.map . %",
	} {
		for _, name := range strings.Fields(names) {
			if got := describe(stdlib.Library(), name) + " " + describe(stdlib.Operators(), name); got != want {
				t.Errorf("%s: got %q in the library and the operators, want %q", name, got, want)
			}
		}
	}
}

func TestOperatorsNeedNothingElse(t *testing.T) {
	operators := stdlib.Operators()
	for name := range operators.Names() {
		if v := operators.Lookup(name); v.Source != nil {
			checkSource(t, operators, name, v)
		}
	}
}

func TestBadFormats(t *testing.T) {
	for text, want := range map[string]term.ErrorKind{
		"50%": term.TypeError, "%5.": term.TypeError, "%y": term.TypeError, "%\xff": term.TypeError,
		"%a": term.UnsupportedError, "%Ld": term.UnsupportedError, strings.Repeat("%d", 1001): term.LimitError,
	} {
		if _, err := stdlib.Library().Lookup("Printf.printf").Format(text); err == nil || term.Errors(err)[0].Kind != want {
			t.Errorf("%.20q: got %v, want an error of the kind %s", text, err, want)
		}
	}
}

func BenchmarkFirstUse(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		stdlib.Library().Lookup("List.fold_left")
	}
}
