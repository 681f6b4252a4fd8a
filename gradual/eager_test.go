package gradual_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func eagerEngine(t *testing.T) gradual.Config {
	env := &term.Env{Eager: true, Primitives: map[string]types.Type{}}
	for name, scheme := range map[string]string{
		"add":    `(int -> int -> int) /\ (string -> string -> string) /\ ('a list -> 'a list -> 'a list)`,
		"join":   `('a -> 'a -> 'a) /\ ('a -> 'b -> dyn)`,
		"wrap":   `(int -> int list) /\ (bool -> bool list)`,
		"either": `'a -> 'a -> 'a`,
		"first":  `'a list -> 'a`,
		"twice":  `('a -> 'a) -> 'a -> 'a`,
		"d":      `dyn`,
	} {
		typ, err := syntax.ParseType(t.Context(), scheme)
		if err != nil {
			t.Fatal(err)
		}
		env.Primitives[name] = typ
	}
	return gradual.Config{Env: env}
}

// Each typing must also have a derivation that the checker accepts, and casts.
func TestEagerCalls(t *testing.T) {
	engine := eagerEngine(t)
	for source, want := range map[string]string{
		`add 1 2`:                           "int",
		`add d "a"`:                         "string",
		`add d d`:                           "dyn",
		`add d [1]`:                         "int list",
		`add [d] [1]`:                       "int list",
		`add [] [1]`:                        "int list",
		`wrap d`:                            "dyn list",
		`join 1 2`:                          "int",
		`join 1 true`:                       "dyn",
		`either 1 d`:                        "dyn",
		`either (wrap d) [1]`:               "dyn list",
		`add (first d) (first d)`:           "dyn",
		`twice (fun x -> x + 1) 2`:          "int",
		`fun x -> add x 1`:                  "int -> int",
		`fun (x : int /\ dyn) -> first [x]`: "int -> int; dyn -> dyn",
		`add 1 "a"`:                         "no member for int -> string -> 'result",
		`add (join 1 2) "a"`:                "no member for int -> string -> 'result",
		`either 1 true`:                     "no member for int -> bool -> 'result",
		`add 1`:                             "no member for int -> 'result",
		`first [1] 2`:                       "no member for int list -> int -> 'result",
	} {
		e, err := syntax.ParseTerm(t.Context(), source)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for result, err := range engine.Infer(t.Context(), e) {
			if err != nil {
				cause := term.Errors(err)[0]
				if cause.Code != term.NoMember {
					t.Fatalf("%s: %v", source, err)
				}
				got = append(got, "no member for "+cause.Expected.String())
				break
			}
			got = append(got, result.Typing.String())
			derivation, err := result.Derivation(t.Context())
			if err == nil {
				err = engine.Check(t.Context(), derivation)
			}
			if err == nil {
				_, err = result.Elaborate(t.Context())
			}
			if err != nil {
				t.Errorf("%s: %v", source, err)
			}
		}
		if got := strings.Join(got, "; "); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func TestCheckRejectsAnEagerCallWithoutEager(t *testing.T) {
	engine := eagerEngine(t)
	e, err := syntax.ParseTerm(t.Context(), "add d d")
	if err != nil {
		t.Fatal(err)
	}
	for result, err := range engine.Infer(t.Context(), e) {
		if err != nil {
			t.Fatal(err)
		}
		derivation, err := result.Derivation(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		plain := gradual.Config{Env: &term.Env{Primitives: engine.Env.Primitives}}
		if plain.Check(t.Context(), derivation) == nil {
			t.Error("a result that is less precise than every member's was accepted")
		}
		engine.Env.Primitives["add"] = types.Func(types.Bool(), types.Bool(), types.Bool())
		if engine.Check(t.Context(), derivation) == nil {
			t.Error("parameters that no member has were accepted")
		}
	}
}

// Infer uses its memory again, and must not carry over what it knew of another Env.
func TestSchemesAreCheckedInEachEnv(t *testing.T) {
	handle := &types.Con{Name: "handle"}
	primitives := map[string]types.Type{"open": types.Intersect(types.Func(types.Int(), handle), types.Func(handle, handle))}
	var at term.At
	for range 3 {
		for _, c := range []struct {
			types map[string]int
			ok    bool
		}{{map[string]int{"handle": 0}, true}, {map[string]int{"handle": 0}, true}, {nil, false}, {map[string]int{"handle": 0}, true},
			{map[string]int{"handle": 0}, true}, {map[string]int{"handle": 1}, false}} {
			engine := gradual.Config{Env: &term.Env{Types: c.types, Primitives: primitives}}
			for _, err := range engine.Infer(t.Context(), at.Call("open", at.Int(1))) {
				if (err == nil) != c.ok {
					t.Errorf("with the types %v: got the error %v", c.types, err)
				}
			}
		}
	}
}
