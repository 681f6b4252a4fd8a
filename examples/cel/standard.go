// CEL's standard environment as meet's primitives. An overloaded function has an
// intersection type. CEL keeps variables, functions and methods apart, so they are
// named size, size() and _.size(). A name that begins with @ stands for a piece of syntax.

package main

import (
	"cel.dev/cel-go/common/operators"
	"github.com/meettypes/meet/types"
)

const (
	join    = "@join"    // the type of two neighbours in a literal
	listOf  = "@list"    // a list with one element
	entryOf = "@map"     // a map with one entry
	each    = "@each"    // what a comprehension's variable ranges over
	lookUp  = "@select"  // m.key
	present = "@has"     // has(m.key)
	nothing = "@nothing" // a function with no overload of the form that is called
)

// A callee is a function or a method, by its name in CEL.
type callee struct {
	name     string
	isMethod bool
}

func (c callee) primitive() string {
	if c.isMethod {
		return "_." + c.name + "()"
	}
	return c.name + "()"
}

// An environment has the type of each primitive, and the primitive of each callee.
type environment struct {
	primitives map[string]types.Type
	callees    map[callee]string
}

// standard is CEL's environment. strict lacks the overloads that let values of
// different types meet, which say nothing useful about an undeclared variable.
var strict, standard = newEnvironment(), newEnvironment().withMixtures()

func (e environment) add(name string, overloads ...types.Type) {
	if old := e.primitives[name]; old != nil {
		overloads = append([]types.Type{old}, overloads...)
	}
	e.primitives[name] = types.Intersect(overloads...)
}

func (e environment) declare(c callee, overloads []types.Type) {
	e.callees[c] = c.primitive()
	e.add(c.primitive(), overloads...)
	if other := (callee{c.name, !c.isMethod}); e.callees[other] == "" {
		e.callees[other] = nothing
	}
}

func (e environment) function(name string, overloads ...types.Type) {
	e.declare(callee{name, false}, overloads)
}

func (e environment) method(name string, overloads ...types.Type) {
	e.declare(callee{name, true}, overloads)
}

func newEnvironment() environment {
	e := environment{map[string]types.Type{}, map[callee]string{}}
	e.addSyntax()
	e.addOperators()
	e.addFunctions()
	for name, t := range map[string]types.Type{
		"bool": boolean, "int": integer, "uint": unsigned, "double": double, "string": text, "bytes": octets,
		"list": types.List(dyn), "map": mapOf(dyn, dyn), "null_type": null, "type": someType,
		"google.protobuf.Timestamp": timestamp, "google.protobuf.Duration": duration,
	} {
		e.add(name, typeOf(t))
	}
	return e
}

var fn = types.Func

func (e environment) addSyntax() {
	e.add("@uint", unsigned)
	e.add("@double", double)
	e.add("@bytes", octets)
	e.add("@null", null)
	e.add("@{}", mapOf(a, b))
	e.add(join, fn(a, a, a))
	e.add(listOf, fn(a, types.List(a)))
	e.add(entryOf, fn(a, b, mapOf(a, b)))
	e.add(each, fn(types.List(a), a), fn(mapOf(a, b), a))
	e.add(lookUp, fn(mapOf(a, b), b))
	e.add(present, fn(a, boolean))
	e.add(nothing, types.Unit())
}

func (e environment) addOperators() {
	closed := func(name string, ts ...types.Type) {
		for _, t := range ts {
			e.function(name, fn(t, t, t))
		}
	}
	closed(operators.Add, integer, unsigned, double, text, octets, types.List(a), duration)
	closed(operators.Subtract, integer, unsigned, double, duration)
	closed(operators.Multiply, integer, unsigned, double)
	closed(operators.Divide, integer, unsigned, double)
	closed(operators.Modulo, integer, unsigned)
	e.function(operators.Add, fn(timestamp, duration, timestamp), fn(duration, timestamp, timestamp))
	e.function(operators.Subtract, fn(timestamp, duration, timestamp), fn(timestamp, timestamp, duration))
	e.function(operators.Negate, fn(integer, integer), fn(double, double))
	for _, name := range []string{operators.Less, operators.LessEquals, operators.Greater, operators.GreaterEquals} {
		for _, t := range []types.Type{integer, unsigned, double, text, octets, boolean, timestamp, duration} {
			e.function(name, fn(t, t, boolean))
		}
	}
	e.function(operators.Equals, fn(a, a, boolean))
	e.function(operators.NotEquals, fn(a, a, boolean))
	e.function(operators.LogicalNot, fn(boolean, boolean))
	e.function(operators.Conditional, fn(boolean, a, a, a))
	e.function(operators.Index, fn(types.List(a), integer, a), fn(mapOf(a, b), a, b))
	e.function(operators.In, fn(a, types.List(a), boolean), fn(a, mapOf(a, b), boolean))
}

func (e environment) addFunctions() {
	from := func(name string, result types.Type, ts ...types.Type) {
		for _, t := range ts {
			e.function(name, fn(t, result))
		}
	}
	from("bool", boolean, boolean, text)
	from("int", integer, integer, unsigned, double, text, timestamp, duration)
	from("uint", unsigned, unsigned, integer, double, text)
	from("double", double, double, integer, unsigned, text)
	from("string", text, text, integer, unsigned, double, boolean, octets, timestamp, duration)
	from("bytes", octets, octets, text)
	from("timestamp", timestamp, timestamp, text, integer)
	from("duration", duration, duration, text)
	from("dyn", dyn, a)
	from("type", typeOf(a), a)
	for _, t := range []types.Type{types.List(a), mapOf(a, b), text, octets} {
		e.function("size", fn(t, integer))
		e.method("size", fn(t, integer))
	}
	e.function("matches", fn(text, text, boolean))
	for _, name := range []string{"matches", "contains", "startsWith", "endsWith"} {
		e.method(name, fn(text, text, boolean))
	}
	clock := []string{"getHours", "getMinutes", "getSeconds", "getMilliseconds"}
	for _, name := range append(clock, "getFullYear", "getMonth", "getDate", "getDayOfYear", "getDayOfMonth", "getDayOfWeek") {
		e.method(name, fn(timestamp, integer), fn(timestamp, text, integer))
	}
	for _, name := range clock {
		e.method(name, fn(duration, integer))
	}
}
