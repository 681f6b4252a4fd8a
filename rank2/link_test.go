package rank2_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var config rank2.Config

func compile(t testing.TB, file, source string) (*rank2.Module, error) {
	t.Helper()
	return compileWith(t, config, file, source)
}

func compileWith(t testing.TB, config rank2.Config, file, source string) (*rank2.Module, error) {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), file, []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return config.Compile(t.Context(), p)
}

func save(t testing.TB, m *rank2.Module) []byte {
	t.Helper()
	var saved bytes.Buffer
	if err := m.Save(t.Context(), &saved); err != nil {
		t.Fatal(err)
	}
	return saved.Bytes()
}

// link compiles a.ml, b.ml and so on, and links what it loads from their saved forms.
func link(t testing.TB, sources ...string) (*rank2.Module, error) {
	t.Helper()
	return linkWith(t, config, sources...)
}

func linkWith(t testing.TB, config rank2.Config, sources ...string) (*rank2.Module, error) {
	t.Helper()
	var modules []*rank2.Module
	for i, source := range sources {
		m, err := compileWith(t, config, string(rune('a'+i))+".ml", source)
		if err != nil {
			return nil, err
		}
		if m, err = config.Load(t.Context(), "saved.json", save(t, m)); err != nil {
			t.Fatal(err)
		}
		modules = append(modules, m)
	}
	return config.Link(t.Context(), modules...)
}

func describe(m *rank2.Module, err error) (lines []string) {
	for _, r := range m.Results() {
		lines = append(lines, fmt.Sprint(r.Name, " : ", r.Typing))
	}
	for _, e := range term.Errors(err) {
		lines = append(lines, e.Error())
		for _, r := range e.Related {
			lines = append(lines, strings.TrimSpace(r.Span.Position()+" "+r.Message))
		}
	}
	return lines
}

func TestLink(t *testing.T) {
	for _, c := range []struct{ sources, want []string }{
		{[]string{"let id x = x", "let p = (id 1, id true)"}, []string{"id : 'a -> 'a", "p : int * bool"}},
		{[]string{"let f x = z x", "let n = f 1"}, []string{"f : z : 'a -> 'b |- 'a -> 'b", "n : z : int -> 'a |- 'a"}},
		{[]string{"let n = later", "let later = 1"}, []string{"n : later : 'a |- 'a", "later : int"}},
		{[]string{"let x = 1", "let y = x let x = true", "let z = (x, y)"}, []string{"x : int", "y : int", "x : bool", "z : bool * int"}},
		{[]string{"let e = 1 external e : 'x -> 'x", "let n = e true"}, []string{"e : int", "n : bool"}},
		{[]string{"external e : bool let e = 1", "let n = e"}, []string{"e : int", "n : int"}},
		{[]string{`external zero : int /\ string`, "let n = (zero + 1, print_string zero)"}, []string{"n : int * unit"}},
		{[]string{"let succ x = x", "let n = succ 1 ;; true"}, []string{"succ : 'a -> 'a", "n : int", "- : bool"}},
		{[]string{"let succ = true", "let n = succ 1"}, []string{"succ : bool", "n : int",
			"a.ml:1:5: succ is defined here with type bool, but a later file was inferred with the primitive succ, of type int -> int"}},
		{[]string{"let inc x = x + 1", "let bad = inc true\nlet again = bad\nlet fine = inc 1", "let leans = bad"}, []string{
			"inc : int -> int", "fine : int",
			"b.ml:1:11: in bad: inc is defined with type int -> int, but this use needs bool -> 'a; int is not bool",
			"a.ml:1:5 inc is defined here, with type int -> int"}},
		{[]string{"let log x = x + 1", "let () = log 1"}, []string{"log : int -> int",
			"b.ml:1:10: log is defined with type int -> int, but this use needs int -> unit; int is not unit",
			"a.ml:1:5 log is defined here, with type int -> int"}},
		{[]string{"let z x = x + 1", "val f : 'a -> 'a let f x = z x"}, []string{"z : int -> int",
			"b.ml:1:28: in f: z is defined with type int -> int, but this use needs 'a -> 'a; int is not 'a, since a signature's variable stands for every type",
			"a.ml:1:5 z is defined here, with type int -> int"}},
		{[]string{"let self x = x x", "let n = self (fun y -> y)"}, []string{`self : ('a -> 'b) /\ 'a -> 'b`,
			`b.ml:1:9: in n: this use needs a simple type, but self has the rank-2 type ('a -> 'b) /\ 'a -> 'b, and its parameter's types do not unify: 'a cannot equal 'a -> 'b, which contains it`,
			`a.ml:1:5 self is defined here, with type ('a -> 'b) /\ 'a -> 'b`,
			"a file that does not see the definition of self can use it only at simple types; the files joined may have a typing"}},
	} {
		if diff := cmp.Diff(c.want, describe(link(t, c.sources...))); diff != "" {
			t.Errorf("%q\n%s", c.sources, diff)
		}
	}
}

// files draws two or three files of definitions that use each other's names.
func files(t *rapid.T) (sources []string) {
	forms := []string{
		"let @ = 1", "let @ x = x", "let @ x = @", "let @ x = @ x", "let @ = @ @", "let @ x = [x]", "let @ = (@ 1, @ true)", "let @ x y = @ y x",
		"let @ f x = f (f x)", "let @ x = (@ x, @)", "let rec @ x = if @ x then x else @ x", "let @ = @ (fun x -> x)", "let @ x = x + @", ";; @ 1",
		"let @ = let y = @ in (y, y)", "let @ f = (f @, f 1)", "let () = @ ()",
	}
	for range rapid.IntRange(2, 3).Draw(t, "files") {
		source := strings.Join(rapid.SliceOfN(rapid.SampledFrom(forms), 1, 3).Draw(t, "definitions"), "\n")
		for strings.Contains(source, "@") {
			source = strings.Replace(source, "@", rapid.SampledFrom([]string{"p", "q", "r", "s"}).Draw(t, "name"), 1)
		}
		sources = append(sources, source)
	}
	return sources
}

func named(m *rank2.Module) []*rank2.Result {
	return slices.DeleteFunc(m.Results(), func(r *rank2.Result) bool { return r.Name == "_" })
}

// Linking never says more than the joined files do, and says as much where no
// definition has rank 2.
func TestLinkingAgreesWithJoining(t *testing.T) {
	compared := 0
	rapid.Check(t, func(rt *rapid.T) {
		sources := files(rt)
		linked, linkErr := link(t, sources...)
		joined, joinErr := compile(t, "joined.ml", strings.Join(sources, "\n"))
		simple := !slices.ContainsFunc(joined.Results(), func(r *rank2.Result) bool { return types.Rank(r.Typing.Type) > 0 })
		ok := linkErr != nil && (joinErr != nil || !simple)
		if linkErr == nil && joinErr == nil {
			compared++
			ok = slices.EqualFunc(named(linked), named(joined), func(l, j *rank2.Result) bool {
				_, sound, _ := types.Instance(t.Context(), l.Typing, j.Typing)
				_, complete, _ := types.Instance(t.Context(), j.Typing, l.Typing)
				return l.Name == j.Name && sound && (complete || !simple)
			})
		}
		if !ok {
			rt.Fatalf("%q\nlinked: %q\njoined: %q", sources, describe(linked, linkErr), describe(joined, joinErr))
		}
	})
	if compared < 50 {
		t.Errorf("only %d programs could be linked", compared)
	}
}

func TestLoadRefuses(t *testing.T) {
	binding := func(fields string) string {
		return `{"version":1,"bindings":[{"name":"f","typings":[{` + fields + `}]}]}`
	}
	for data, want := range map[string]string{
		``:                              "damaged",
		`{"version":1,"bindings":[`:     "damaged",
		`{"version":1,"bindings":[]} x`: "damaged",
		`[]`:                            "cannot be a JSON array",
		`null`:                          "no version",
		`{"version":"1"}`:               "version cannot be a JSON string",
		"{\"version\":1,\"primitives\":[\"caf\xe9\"]}": "not in UTF-8",
		`{"version":1,"bindings":[{"line":"x"}]}`:      "bindings.line cannot",
		`{"version":1}`:                                                          "no list of bindings",
		`{"version":3,"bindings":7}`:                                             "version 3",
		`{"version":1,"bindings":[{"name":"f"}]}`:                                "one typing",
		`{"version":1,"bindings":[],"diagnostics":[{"kind":"type"}]}`:            "records errors",
		binding(`"type":"int ->"`):                                               "cannot be read",
		binding(`"type":"(int, int)"`):                                           "cannot be read",
		binding(`"type":"dyn"`):                                                  "cannot be read",
		binding(`"type":"int array"`):                                            "has mutable state",
		binding(`"type":"{v:int | v > 0}"`):                                      "cannot be read",
		binding(`"type":"'_weak1"`):                                              "weak variable",
		binding(`"type":"{a : int; ..'r; b : int}"`):                             "cannot be read",
		binding(`"type":"{a : int /\\ bool}"`):                                   "not of rank 2",
		binding(`"type":"t/2"`):                                                  "t/2 is not declared",
		`{"version":2,"bindings":[],"usesState":true}`:                           "has mutable state",
		`{"version":2,"bindings":[],"types":[{"name":"int"}]}`:                   "cannot be the name",
		`{"version":2,"bindings":[],"types":[{"name":"t"},{"name":"t"}]}`:        "damaged",
		`{"version":2,"bindings":[],"exceptions":[{"name":"E","types":["("]}]}`:  "cannot be read",
		binding(`"type":"innt"`):                                                 "innt is not declared",
		binding(`"type":"(int /\\ bool) list"`):                                  "not of rank 2",
		binding(`"type":"int","context":{"z":"int /\\ bool -> int"}`):            "not of rank 2",
		binding(`"type":"int","context":{"z":"int"},"uses":{"z":[]}`):            "list of uses",
		binding(`"type":"int","uses":{"z":[{}]}`):                                "list of uses",
		binding(`"type":"int","context":{"z":"int"},"uses":{"z":[{"line":-1}]}`): "negative",
	} {
		_, err := config.Load(t.Context(), "f.json", []byte(data))
		if e, _ := errors.AsType[*term.Error](err); e == nil || e.Kind != term.IOError || e.Span.File != "f.json" || !strings.Contains(e.Message, want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
	deep := binding(`"type":"` + strings.Repeat("(", 300_000) + `"`)
	if _, err := config.Load(t.Context(), "f.json", []byte(deep)); term.Errors(err)[0].Kind != term.LimitError {
		t.Errorf("a deep type gives %v", err)
	}
}

func TestLoadTakesOtherEncodings(t *testing.T) {
	text := "\ufeff" + `{"version":1,"bindings":[{"name":"é","typings":[{"type":"''a -> int"}]}],"later":true}` + "\r\n"
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, data := range [][]byte{[]byte(text), wide} {
		if diff := cmp.Diff([]string{"é : ''a -> int"}, describe(config.Load(t.Context(), "", data))); diff != "" {
			t.Error(diff)
		}
	}
}

func TestSaveAndLinkRefuse(t *testing.T) {
	faulty, _ := compile(t, "", "let n = 1 + true")
	fine, _ := compile(t, "", "let n = 1")
	odd := rank2.Config{Env: &term.Env{Types: map[string]int{"a b": 0}, Primitives: map[string]types.Type{"x": &types.Con{Name: "a b"}}}}
	unwritable, _ := odd.Compile(t.Context(), &term.Program{Decls: []term.Decl{term.At{}.Define("y", term.At{}.Var("x"))}})
	for i, m := range []*rank2.Module{nil, faulty, unwritable} {
		if err := m.Save(t.Context(), new(bytes.Buffer)); err == nil {
			t.Errorf("module %d is saved", i)
		}
	}
	for i, m := range []*rank2.Module{nil, faulty} {
		if _, err := config.Link(t.Context(), fine, m); err == nil {
			t.Errorf("module %d is linked", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, loadErr := config.Load(ctx, "", save(t, fine))
	_, linkErr := config.Link(ctx, fine)
	for _, err := range []error{loadErr, linkErr, fine.Save(ctx, new(bytes.Buffer))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("after cancellation: %v", err)
		}
	}
}

// Whatever loads can be linked, and saved in a form that loads as the same.
func FuzzLoad(f *testing.F) {
	for _, source := range []string{
		"let twice f x = f (f x) let n = (twice z 1, [z])",
		`external plus : int /\ string val f : 'a -> 'a let f x = g x let () = h plus ;; plus + 1`,
		"let y = (f 1, f true) let f x = x x let succ = fst y + 1",
		"type 'a t = A of 'a * {x : int} type t = {mutable m : t option} exception E of t let f r = (r.x, A (1, r), Some 1.) let c = ref []",
	} {
		m, _ := compileWith(f, stateful, "a.ml", source)
		f.Add(save(f, m))
	}
	config := rank2.Config{Limits: term.Limits{Steps: 1_000_000}, Env: &term.Env{Types: map[string]int{"map": 2}}}
	f.Add([]byte(`{"version":1,"bindings":[{"name":"f","typings":[{"context":{"f":"('a, int) map"},"type":"''b -> 'a"}]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := config.Load(t.Context(), "f.json", data)
		if err != nil {
			if e, _ := errors.AsType[*term.Error](err); e == nil || e.Span.File != "f.json" {
				t.Fatalf("the error %v does not name the file", err)
			}
			return
		}
		modules := []*rank2.Module{m}
		if linked, err := config.Link(t.Context(), m, m); err == nil {
			modules = append(modules, linked)
		}
		for _, m := range modules {
			back, err := config.Load(t.Context(), "f.json", save(t, m))
			if err != nil && term.Errors(err)[0].Kind == term.LimitError {
				return
			}
			if diff := cmp.Diff(describe(m, nil), describe(back, err)); diff != "" {
				t.Fatal(diff)
			}
		}
	})
}
