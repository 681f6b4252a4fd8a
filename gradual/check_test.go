package gradual_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// derive returns the derivation of a term's first typing.
func derive(t *testing.T, c gradual.Config, subject term.Term) *term.Derivation {
	t.Helper()
	all, err := collect(c.Infer(ctx, subject))
	if err != nil {
		t.Fatal(err)
	}
	d, err := all[0].Derivation(ctx)
	if err == nil {
		err = c.Check(ctx, d)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func requireRejection(t *testing.T, c gradual.Config, d *term.Derivation, why string) {
	t.Helper()
	if err := c.Check(ctx, d); kindOf(err) != term.TypeError || !strings.Contains(err.Error(), why) {
		t.Errorf("%s: got %v, want %q", term.Format(d.Term), err, why)
	}
}

// Each derivation holds without the switch, which is how a host's cell would escape.
func TestCheckerKeepsTheValueRestriction(t *testing.T) {
	env := &term.Env{Types: host.Env.Types, Primitives: host.Env.Primitives}
	stateful := *env
	stateful.State = term.Stateful
	for source, why := range map[string]string{
		`let c = cell [] in store c [1]; store c [true]`:                     "needs T-Part",
		`match cell [] with c -> store c [1]; store c [true]`:                "no instance of",
		`match cell [] with c -> let put x = store c [x] in put 1; put true`: "no instance of",
		`(fun c -> store c [1]; store c [true]) (cell [])`:                   "only a value can have several types",
		`let c : 'a. 'a list cell = cell [] in ()`:                           "cannot be polymorphic",
	} {
		d := derive(t, gradual.Config{Env: env}, parse(t, source))
		requireRejection(t, gradual.Config{Env: &stateful}, d, why)
	}
}

// find returns the first step by a rule.
func find(d *term.Derivation, rule string) *term.Derivation {
	if d.Rule == rule {
		return d
	}
	for _, premise := range d.Premises {
		if found := find(premise, rule); found != nil {
			return found
		}
	}
	return nil
}

func TestCheckerRejectsForgeries(t *testing.T) {
	conclude := func(typ string) func(*term.Derivation) {
		return func(d *term.Derivation) { d.Typing.Type = parseType(t, typ) }
	}
	for _, c := range []struct {
		source, rule string
		forge        func(*term.Derivation)
		why          string
	}{
		{`{a = 1}.a`, "T-Field", conclude("bool"), "not a consistent subtype"},
		{`{a = 1}.a`, "T-Field", conclude("dyn"), "not static"},
		{`{a = 1}`, "T-Record", conclude("{a : int; b : int}"), "is not {a : int}"},
		{`{a = 1}`, "T-Record", conclude("{a : int; ..'r}"), "is not {a : int}"},
		{`{{a = 1; b = 2} with a = true}`, "T-Update", conclude("{a : bool; b : bool}"), "not a consistent subtype"},
		{`match {a = 1} with {a = x} -> x`, "T-Part", conclude("bool"), "no instance of"},
		{`Some 1`, "T-Con", conclude("int list"), "not an instance"},
		{`try 1 with Exit -> 2`, "T-Handle", conclude("bool"), "not a consistent subtype"},
		{`try 1 with Exit -> 2`, "T-Handle", func(d *term.Derivation) { d.Premises = d.Premises[:1] }, "needs 2 premises"},
		{`fun (x : _ list) -> 1`, "T-Abs:", conclude("int -> int"), "not a member of the annotation"},
		{`let rec f : 'a. 'a -> 'a = fun x -> x in f`, "T-Val", func(d *term.Derivation) { d.Typing.Context["'a"] = types.Int() }, "variable of its own"},
		{`fun y -> let f : 'a. 'a -> 'a = fun x -> x in y`, "T-Val", func(d *term.Derivation) { d.Typing.Context["'a"] = &types.Var{Name: "a"} }, "is in the context"},
	} {
		d := derive(t, host, parse(t, c.source))
		c.forge(find(d, c.rule))
		requireRejection(t, host, d, c.why)
	}
}
