package gradual_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

type (
	box  struct{ contents eval.Value }
	cell struct{ contents *eval.Value }
	// A guardedCell is a cell that a cast has wrapped.
	guardedCell struct {
		inner eval.Value
		args  eval.Lens
	}
	unit struct{ name string }
)

func load(v eval.Value) (eval.Value, error) {
	g, ok := v.Data().(guardedCell)
	if !ok {
		return *v.Data().(cell).contents, nil
	}
	contents, err := load(g.inner)
	if err != nil {
		return contents, err
	}
	return g.args.Read(0, contents)
}

func store(v, contents eval.Value) error {
	g, ok := v.Data().(guardedCell)
	if !ok {
		*v.Data().(cell).contents = contents
		return nil
	}
	contents, err := g.args.Write(0, contents)
	if err != nil {
		return err
	}
	return store(g.inner, contents)
}

// host has a box that it tells casts nothing of, a crate that they check at once, a
// cell that they wrap, and overloads. Its primitives fail on what their types rule out.
var host, primitives = func() (gradual.Config, map[string]eval.Primitive) {
	env := &term.Env{
		Library: stdlib.Library(), Closed: true, State: term.StatefulIfUsed,
		Types: map[string]int{"box": 1, "crate": 1, "cell": 1, "metre": 0, "second": 0}, Primitives: map[string]types.Type{},
	}
	primitives := map[string]eval.Primitive{}
	define := func(name, scheme string, arity int, f func([]eval.Value) (eval.Value, error)) {
		t, err := syntax.ParseType(ctx, scheme)
		if err != nil {
			panic(err)
		}
		env.Primitives[name], primitives[name] = t, eval.Primitive{Arity: arity, Func: f}
	}
	stuck := term.Errorf(term.TypeError, term.Span{}, "a primitive is given what its type rules out")
	pack := func(args []eval.Value) (eval.Value, error) { return eval.Host(box{args[0]}), nil }
	unpack := func(args []eval.Value) (eval.Value, error) { return args[0].Data().(box).contents, nil }
	define("box", `'a -> 'a box`, 1, pack)
	define("unbox", `'a box -> 'a`, 1, unpack)
	define("crate", `'a -> 'a crate`, 1, pack)
	define("count", `int crate -> int`, 1, unpack)
	define("cell", `'a -> 'a cell`, 1, func(args []eval.Value) (eval.Value, error) { return eval.Host(cell{&args[0]}), nil })
	define("load", `'a cell -> 'a`, 1, func(args []eval.Value) (eval.Value, error) { return load(args[0]) })
	define("store", `'a cell -> 'a -> unit`, 2, func(args []eval.Value) (eval.Value, error) { return eval.Unit(), store(args[0], args[1]) })
	define("one", `metre /\ second`, 0, func([]eval.Value) (eval.Value, error) { return eval.Host(unit{"one"}), nil })
	define("metres", `metre -> string`, 1, func(args []eval.Value) (eval.Value, error) { return eval.String(args[0].Data().(unit).name), nil })
	define("add", `(int -> int -> int) /\ (string -> string -> string)`, 2, func(args []eval.Value) (eval.Value, error) {
		a, aInt := args[0].Int64()
		b, bInt := args[1].Int64()
		switch {
		case aInt && bInt:
			return eval.Int(a + b), nil
		case args[0].Kind() == eval.StringKind && args[1].Kind() == eval.StringKind:
			return eval.String(args[0].Text() + args[1].Text()), nil
		}
		return eval.Value{}, stuck
	})
	return gradual.Config{Env: env, Types: map[string]gradual.HostType{
		"crate": {Convert: func(v eval.Value, args eval.Lens) (eval.Value, error) {
			contents, err := args.Read(0, v.Data().(box).contents)
			if contents.Text() == "fragile" {
				err = errors.New("it is fragile")
			}
			return eval.Host(box{contents}), err
		}},
		"cell": {
			Has: func(v eval.Value) bool {
				_, plain := v.Data().(cell)
				_, guarded := v.Data().(guardedCell)
				return plain || guarded
			},
			Convert: func(v eval.Value, args eval.Lens) (eval.Value, error) { return eval.Host(guardedCell{v, args}), nil },
		},
	}}, primitives
}()

func runWithCasts(c gradual.Config, p *term.Program, steps int, args ...eval.Value) (eval.Value, error) {
	e, err := c.ElaborateProgram(ctx, p)
	if err != nil {
		return eval.Value{}, err
	}
	return e.Run(ctx, eval.Config{Primitives: primitives, Limits: term.Limits{Steps: steps}}, args...)
}

func TestRuns(t *testing.T) {
	testenv.CheckExamples(t, "testdata/runs.txt", *update, func(source string) []string {
		v, err := runWithCasts(host, parseProgram(t, source), 0)
		if err == nil {
			return []string{v.String()}
		}
		lines := describeErrors(err)
		if strings.Contains(strings.Join(lines, ""), "#") {
			t.Errorf("%s shows an internal name: %q", source, lines)
		}
		return lines
	})
}

func TestDeepValues(t *testing.T) {
	const build = `type 'a l = N | C of 'a * 'a l | D of 'a l * 'a
		let rec build (link : int l -> int l) n (l : int l) = if n = 0 then l else build link (n - 1) (link l);;
		match ((build (fun l -> %s) 2000 N : dyn) : int l) with N -> 0 | _ -> 1`
	for link, want := range map[string]term.ErrorKind{"C (1, l)": "", "D (l, 1)": term.LimitError} {
		e, err := host.ElaborateProgram(ctx, parseProgram(t, fmt.Sprintf(build, link)))
		if err == nil {
			_, err = e.Run(ctx, eval.Config{Limits: term.Limits{Depth: 1000}})
		}
		if kindOf(err) != want {
			t.Errorf("with %s: %v", link, err)
		}
	}
}

func TestArgumentsAreChecked(t *testing.T) {
	for _, source := range []string{`let d : dyn = 0 let main x = x + d`, `let d : dyn = 0;; fun x -> x + d`} {
		p := parseProgram(t, source)
		good, err := runWithCasts(host, p, 0, eval.Int(2))
		_, bad := runWithCasts(host, p, 0, eval.Bool(true))
		if good.String() != "2" || err != nil || kindOf(bad) != term.BlameError {
			t.Errorf("%s gives %s, %v and %v", source, good, err, bad)
		}
	}
}

func TestElaborationHasTheTypeOfItsTyping(t *testing.T) {
	var got []string
	for r, err := range host.Infer(ctx, parse(t, `(fun (x : dyn) -> add x x) "a"`)) {
		if err != nil {
			t.Fatal(err)
		}
		e, err := r.Elaborate(ctx)
		if err != nil {
			t.Fatal(err)
		}
		v, err := e.Run(ctx, eval.Config{Primitives: primitives})
		if err != nil {
			v = eval.String(string(kindOf(err)))
		}
		got = append(got, fmt.Sprint(r.Typing, " ", v))
	}
	if want := `[int "blame" string "aa"]`; fmt.Sprint(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCastsAreDescribed(t *testing.T) {
	for source, want := range map[string]string{
		`add 1 2`:                              ``,
		`let d : dyn = 1;; add d 2`:            `dyn int <nil>;int dyn <nil>`,
		`fun (d : dyn) -> add d d`:             `dyn -> dyn -> dyn dyn -> dyn -> dyn (int -> int -> int) /\ (string -> string -> string)`,
		`fun (r : {a : dyn; ..'r}) -> r.a + 1`: `{a : dyn; ..'r} {a : int; ..'r} <nil>`,
	} {
		e, err := host.ElaborateProgram(ctx, parseProgram(t, source))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, c := range e.Casts {
			got = append(got, fmt.Sprint(c.From, " ", c.To, " ", c.Members))
		}
		slices.Sort(got)
		if strings.Join(got, ";") != want {
			t.Errorf("%s has the casts %q, want %s", source, got, want)
		}
	}
}
