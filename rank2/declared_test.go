package rank2_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
)

var stateful = rank2.Config{Env: &term.Env{Library: stdlib.Library(), State: term.Stateful}}

// outline is describe without the notes, and with only the beginning of each error.
func outline(m *rank2.Module, err error) []string {
	lines := describe(m, nil)
	for _, e := range term.Errors(err) {
		first, _, _ := strings.Cut(e.Error(), ";")
		lines = append(lines, first)
	}
	return lines
}

func TestLinkWithDeclarationsAndState(t *testing.T) {
	for _, c := range []struct{ sources, want []string }{
		{[]string{"type t = A let a = A", "type t = B let same (B) = 1 let b = B", "let n = same b let bad = same a"}, []string{
			"a : t", "same : t/2 -> int", "b : t/2", "n : int",
			"c.ml:1:26: in bad: same is defined with type t/2 -> int, but this use needs t -> 'a"}},
		{[]string{"type t = A type t = B let b = B", "type t = C let c = C type t = D let d = D"}, []string{"b : t/2", "c : t/3", "d : t/4"}},
		{[]string{"let some = Some 1", "type 'a option = No let mine = No let theirs = List.nth_opt [1] 0", "let l = [some; theirs]"}, []string{
			"some : int Option.t", "mine : 'a option", "theirs : int Option.t", "l : int Option.t list"}},
		{[]string{"type result = int let ok = Ok 1", "let l = [ok; Error true]"}, []string{"ok : (int, 'a) result", "l : (int, bool) result list"}},
		{[]string{"type exn = A let a = A", "let p = (a, Exit)"}, []string{"a : exn/2", "p : exn/2 * exn"}},
		{[]string{"module M = struct type t = A let a = A end let port r = r.port", "let x = (M.a, port {port = 'c'; up = 1.})"}, []string{
			"M.a : M.t", "port : {port : 'a; ..'b} -> 'a", "x : M.t * char"}},
		{[]string{"let r = ref [] let s = ref []", "let q = ref [] let () = r := [1]", "let t = (q, s)"}, []string{
			"r : int list ref", "s : '_weak1 list ref", "q : '_weak2 list ref", "_ : unit", "t : '_weak2 list ref * '_weak1 list ref"}},
		{[]string{"let r = ref []", "let f () = r := [1]", "let g () = r := [true]"}, []string{
			"r : int list ref", "f : unit -> unit",
			"c.ml:1:12: in g: r is defined with type int list ref, but this use needs bool list ref"}},
		{[]string{"let make () = let r = ref [] in fun x -> r := x :: !r; !r", "let f = make () let a = f 1"}, []string{
			"make : unit -> 'a -> 'a list", "f : int -> int list", "a : int list"}},
		{[]string{"let r = ref []", "val add : 'a -> unit let add x = r := [x]"}, []string{"r : '_weak1 list ref",
			"b.ml:1:26: in add: add is less general than its signature: a variable there stands for every type, but here it is tied to a name from outside, or to state"}},
		{[]string{"let fst = (fun x -> x) (fun (a, _) -> a)", "let n = fst (1, 2)"}, []string{"fst : '_weak1 * '_weak2 -> '_weak1", "n : int",
			"a.ml:1:5: fst is defined here, but a later file was inferred with a primitive of that name"}},
		{[]string{`external add : (int -> int -> int) /\ (string -> string -> string)`, "let double x = add x x"}, []string{
			`double : (int -> int) /\ (string -> string)`}},
	} {
		linked, err := linkWith(t, stateful, c.sources...)
		if diff := cmp.Diff(c.want, outline(linked, err)); diff != "" {
			t.Errorf("%q\n%s", c.sources, diff)
		}
		if err == nil {
			back, err := stateful.Load(t.Context(), "linked.json", save(t, linked))
			if err != nil || string(save(t, back)) != string(save(t, linked)) {
				t.Errorf("%q: the linked module does not load as it was saved: %v", c.sources, err)
			}
		}
	}
}

func TestSavedDeclarations(t *testing.T) {
	linked, err := linkWith(t, stateful, "type t = A of int * t exception E of t", "type 'a t = {mutable m : 'a t list} exception E")
	want := `{"version":2,"bindings":[],"types":[` +
		`{"name":"t","parameters":[],"constructors":[{"name":"A","types":["int","t"]}],"file":"a.ml","line":1,"column":6,"endLine":1,"endColumn":22},` +
		`{"name":"t/2","parameters":["a"],"fields":[{"name":"m","types":["'a t/2 list"],"mutable":true}],"file":"b.ml","line":1,"column":6,"endLine":1,"endColumn":36}],` +
		`"exceptions":[{"name":"E","types":["t"]},{"name":"E/2","types":[]}],"state":true,"diagnostics":[]}` + "\n"
	if diff := cmp.Diff(want, string(save(t, linked))); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestLinkKeepsStateFromModulesWithoutTheSwitch(t *testing.T) {
	loose, _ := compile(t, "loose.ml", "let p = let f = make () in (f 1, f true)")
	counts, _ := compile(t, "counts.ml", "let next n = incr n")
	pure, _ := compileWith(t, stateful, "pure.ml", "let make () x = x")
	impure, _ := compileWith(t, stateful, "impure.ml", "let make () = let r = ref [] in fun x -> r := x :: !r; List.hd (List.rev !r)")
	closed := rank2.Config{Env: &term.Env{Library: stdlib.Library(), Closed: true}}
	for i, c := range []struct {
		config  rank2.Config
		modules []*rank2.Module
		refused bool
	}{
		{config, []*rank2.Module{pure, loose}, false},
		{config, []*rank2.Module{impure, loose}, true},
		{config, []*rank2.Module{loose, impure}, true},
		{stateful, []*rank2.Module{pure, loose}, true},
		{config, []*rank2.Module{counts}, false},
		{closed, []*rank2.Module{counts}, true},
	} {
		_, err := c.config.Link(t.Context(), c.modules...)
		if errs := term.Errors(err); (errs != nil) != c.refused || c.refused && errs[0].Code != term.NeedsState {
			t.Errorf("case %d gives %v", i, err)
		}
	}
	// What has been linked is no safer than its parts.
	mixed, _ := config.Link(t.Context(), pure, loose)
	if _, err := config.Link(t.Context(), impure, mixed); err == nil {
		t.Error("state is joined with a module that has a part without the switch")
	}
}
