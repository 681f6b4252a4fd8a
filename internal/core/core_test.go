package core_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func lower(t *testing.T, source string, options core.Options) (*core.Program, error) {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return core.Lower(t.Context(), p, options)
}

// show writes a term in prefix form. A name has the column of its binder.
func show(t core.Term) string {
	var head string
	switch t := t.(type) {
	case *core.Var:
		if t.Binder.Kind > core.External {
			return t.Binder.Name
		}
		return fmt.Sprintf("%s@%d", t.Binder.Name, t.Binder.At.Location().Start.Column)
	case *core.Operation:
		if t.Op.Kind == core.Literal {
			return term.Abbreviate(t.Source, 20)
		}
		head = fmt.Sprintf("%s:%s", t.Op.Rule[2:], t.Op.Result)
	case *core.Annotated:
		head = fmt.Sprintf("Ann:%s", t.Type.Type)
	default:
		head = strings.TrimPrefix(fmt.Sprintf("%T", t), "*core.")
	}
	for _, part := range core.AppendParts(nil, t) {
		head += " " + show(part)
	}
	return "(" + head + ")"
}

// Each paragraph of the file is a program on one line, and then the core of its
// last definition, or its errors.
func TestLowering(t *testing.T) {
	text, err := os.ReadFile("testdata/lowering.txt")
	if err != nil {
		t.Fatal(err)
	}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(strings.ReplaceAll(string(text), "\r", "")), "\n\n") {
		source, want, _ := strings.Cut(paragraph, "\n")
		p, err := lower(t, source, core.Options{Env: &term.Env{Library: stdlib.Library()}, Closed: true, State: true})
		if err == nil {
			err = p.Errs().Err()
		}
		var got []string
		for _, e := range term.Errors(err) {
			got = append(got, fmt.Sprintf("%s %s %s", e.Kind, e.Code, e))
		}
		if err == nil {
			got = []string{show(p.Decls[len(p.Decls)-1].Bindings[0].Value)}
		}
		if diff := cmp.Diff(want, strings.Join(got, "\n")); diff != "" {
			t.Errorf("%s\n%s", source, strings.Join(got, "\n"))
		}
	}
}

func TestValues(t *testing.T) {
	for source, want := range map[string]bool{
		"fun x -> ref x": true, "(None, [[]])": true, "print_int 1; []": true, "if f () then [] else []": true,
		"[||]": true, "{a = []}.a": true, "raise Exit": true, "let x = [] in match x with _ -> x": true,
		"ref []": false, "{contents = []}": false, "[|[]|]": false, "[]; f ()": false, "let x = f () in []": false,
		"match f () with _ -> []": false, "try [] with _ -> []": false, "{r with n = 1}": false, "if c then f () else []": false,
	} {
		p, err := lower(t, "type r = {n : int; mutable m : int};; "+source, core.Options{Env: &term.Env{Library: stdlib.Library()}, State: true})
		if err != nil {
			t.Fatal(err)
		}
		if got := p.Decls[1].Bindings[0].Value.Base().Value; got != want {
			t.Errorf("%s is a value: %t", source, got)
		}
	}
}

func TestVariance(t *testing.T) {
	p, err := lower(t, `type ('a, 'b, 'c, 'd) t = A of 'a list * ('a, 'b, 'c, 'd) u | B of ('b -> 'a)
		and ('a, 'b, 'c, 'd) u = {mutable cell : 'c; other : 'd option} type 'a hidden`, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := [][]bool{p.Types["t"].Covariant, p.Types["u"].Covariant, p.Types["hidden"].Covariant}
	if diff := cmp.Diff([][]bool{{true, false, false, true}, {true, true, false, true}, {false}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestStateSwitch(t *testing.T) {
	for source, uses := range map[string]bool{
		"let r = ref 1": true, "let f a = a.(0)": true, "let f (a : int array) = 1": true, "external f : int ref -> int let g = f": true,
		"type t = {mutable n : int} let f r = r.n": true, "type t = T of int ref let f (T _) = 1": true,
		"type t = {mutable n : int} let x = 1": false, "let f () = while true do () done": false,
	} {
		for _, state := range []term.State{term.Stateless, term.StatefulIfUsed} {
			p, err := lower(t, source, core.Options{Env: &term.Env{Library: stdlib.Library(), State: state}})
			if err != nil {
				t.Fatal(err)
			}
			refused := len(p.Errs()) > 0 && p.Errs()[0].Code == term.NeedsState
			if refused != (uses && state == term.Stateless) || p.State != (uses && state != term.Stateless) {
				t.Errorf("%s with the switch at %d: State is %t, with the errors %v", source, state, p.State, p.Errs())
			}
		}
	}
}

func TestTheHostHidesWhatIsBuiltIn(t *testing.T) {
	option := &types.Con{Name: "option"}
	p, err := lower(t, "(Some, Ok 1.0, List.find_opt)", core.Options{Env: &term.Env{
		Types:        map[string]int{"option": 0, "float": 0},
		Constructors: map[string]term.Constructor{"Some": {Result: option}},
		Library:      stdlib.Library(),
	}})
	if err != nil || p.Errs() != nil {
		t.Fatal(err, p.Errs())
	}
	args := p.Decls[0].Bindings[0].Value.(*core.Operation).Args
	got := []string{
		args[0].(*core.Operation).Op.Result.String(),
		args[1].(*core.Operation).Args[0].(*core.Operation).Op.Result.String(),
		args[2].(*core.Var).Binder.Scheme.Type.String(),
	}
	if diff := cmp.Diff([]string{"option", "Float.t", "('a -> bool) -> 'a list -> 'a Option.t"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheLibraryComesBeforeItsUseAndSeesNothingOfTheProgram(t *testing.T) {
	p, err := lower(t, "let ( + ) = 0 let f r = incr r", core.Options{Env: &term.Env{Library: stdlib.Library()}, State: true, Sources: true})
	if err != nil || p.Errs() != nil {
		t.Fatal(err, p.Errs())
	}
	last := len(p.Decls) - 1
	if d := p.Decls[last-1]; !d.Library || d.Bindings[0].Binders[0].Name != "incr" || p.Decls[last].Library {
		t.Errorf("before f comes %s", show(d.Bindings[0].Value))
	}
	if uses := p.Lookup("+").Uses; uses != 0 {
		t.Errorf("the program's + has %d uses", uses)
	}
}

func TestLargeDeclarations(t *testing.T) {
	repeat := func(n int, format string) (text string) {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i+1, i)
		}
		return b.String()
	}
	for name, c := range map[string]struct{ source, want string }{
		"doubling":            {"type t0 = int " + repeat(100, "type t%[1]d = t%[2]d * t%[2]d "), "TypeSize"},
		"doubling parameters": {"type 'a t0 = 'a * 'a " + repeat(100, "type 'a t%[1]d = 'a t%[2]d t%[2]d "), "TypeSize"},
		"a long cycle":        {"type t0 = t10000 " + repeat(10000, "and t%d = t%d "), "would contain itself"},
		"many constructors":   {"type t = C0 " + repeat(10000, "| C%[1]d of int (* %[2]d *) ") + "let x = C9999 1", ""},
		"nested modules":      {repeat(2000, "module M%[1]d = struct let x%[2]d = 1 ") + strings.Repeat("end ", 2000), ""},
	} {
		p, err := lower(t, c.source, core.Options{})
		if err == nil {
			err = p.Errs().Err()
		}
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %.200v", name, err)
		}
	}
}
