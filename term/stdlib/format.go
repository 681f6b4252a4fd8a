// A format becomes a function with one parameter for each conversion, whose body
// joins the pieces with ^ and then, for printf, prints them. So, as in OCaml,
// nothing is printed until the last argument has come.

package stdlib

import (
	"fmt"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// maxArguments keeps a format's definition and type shallow.
const maxArguments = 1000

// formatter returns the [term.LibraryValue.Format] of a name, or nil if it has none.
func formatter(name string) func(format string) (*term.LibraryValue, error) {
	var print string
	switch name {
	case "Printf.sprintf", "Format.sprintf", "Format.asprintf":
	case "Printf.printf", "Format.printf":
		print = "print_string"
	case "Printf.eprintf", "Format.eprintf":
		print = "prerr_string"
	default:
		return nil
	}
	return func(text string) (*term.LibraryValue, error) {
		f := &format{At: term.At{File: fileOf(name)}, name: name, rest: text}
		if err := f.parse(); err != nil {
			return nil, err
		}
		return f.value(print), nil
	}
}

// A format is one that is being translated.
type format struct {
	term.At
	name    string // of the function that it is given to
	rest    string
	literal strings.Builder // the text since the last conversion
	pieces  []term.Term
	params  []types.Type
}

func (f *format) parse() error {
	if strings.HasPrefix(f.name, "Format.") && strings.Contains(f.rest, "@") {
		return term.Errorf(term.UnsupportedError, term.Span{}, "the boxes and breaks of %s are not supported: `@`", f.name)
	}
	for {
		text, rest, found := strings.Cut(f.rest, "%")
		f.literal.WriteString(text)
		if !found {
			f.flush()
			return nil
		}
		f.rest = rest
		if err := f.conversion(); err != nil {
			return err
		}
		if len(f.params) > maxArguments {
			return term.Errorf(term.LimitError, term.Span{}, "the limit of %d arguments for a format is exceeded", maxArguments)
		}
	}
}

// conversion translates what follows a %.
func (f *format) conversion() error {
	after := strings.TrimLeft(f.rest, "-+ #0")
	after = skipNumber(after)
	if precision, ok := strings.CutPrefix(after, "."); ok {
		after = skipNumber(precision)
	}
	if after == "" {
		return term.Errorf(term.TypeError, term.Span{}, "this format ends in the middle of the conversion `%%%s`", f.rest)
	}
	options, verb := f.rest[:len(f.rest)-len(after)], after[0]
	f.rest = after[1:]
	// Arguments for a * come before the one that is converted.
	spec := f.spec(options, verb)
	padded := func(text term.Term) term.Term {
		if options == "" {
			return text
		}
		return f.Call("Printf.format_string", spec, text)
	}
	switch {
	case verb == '%' || verb == '@':
		f.literal.WriteByte(verb)
	case verb == '!' || verb == ',':
	case options == "" && (verb == 'd' || verb == 'i'):
		f.add(f.Call("string_of_int", f.param(types.Int())))
	case strings.IndexByte("diuxXo", verb) >= 0:
		f.add(f.Call("Printf.format_int", spec, f.param(types.Int())))
	case strings.IndexByte("fFeEgG", verb) >= 0:
		f.add(f.Call("Printf.format_float", spec, f.param(types.Float())))
	case verb == 's':
		f.add(padded(f.param(types.String())))
	case verb == 'S':
		f.add(padded(f.quoted(`"`, f.Call("String.escaped", f.param(types.String())))))
	case verb == 'b' || verb == 'B':
		f.add(padded(f.Call("string_of_bool", f.param(types.Bool()))))
	case verb == 'c':
		f.add(f.Call("String.make", f.Int(1), f.param(types.Char())))
	case verb == 'C':
		f.add(f.quoted("'", f.Call("Char.escaped", f.param(types.Char()))))
	case verb == 't' && strings.HasSuffix(f.name, ".sprintf"):
		f.add(f.Apply(f.param(types.Func(types.Unit(), types.String())), f.Unit()))
	case verb == 'a' && strings.HasSuffix(f.name, ".sprintf"):
		shown := &types.Var{Name: fmt.Sprint("a", len(f.params))}
		f.add(f.Apply(f.param(types.Func(types.Unit(), shown, types.String())), f.Unit(), f.param(shown)))
	case strings.IndexByte("athHlLnN{(", verb) >= 0:
		return term.Errorf(term.UnsupportedError, term.Span{}, "the conversion `%%%c` of %s is not supported", verb, f.name)
	default:
		return term.Errorf(term.TypeError, term.Span{}, "this format has %q, which is no conversion", "%"+options+after[:1])
	}
	return nil
}

func skipNumber(s string) string {
	if rest, ok := strings.CutPrefix(s, "*"); ok {
		return rest
	}
	return strings.TrimLeft(s, "0123456789")
}

// spec returns a term for the text of a conversion, with an argument in place of each *.
func (f *format) spec(options string, verb byte) term.Term {
	var parts []term.Term
	for i, text := range strings.Split("%"+options+string(rune(verb)), "*") {
		if i > 0 {
			parts = append(parts, f.Call("string_of_int", f.param(types.Int())))
		}
		parts = append(parts, f.text(text))
	}
	return f.join(parts...)
}

// param adds a parameter, and returns a use of it.
func (f *format) param(t types.Type) term.Term {
	f.params = append(f.params, t)
	return f.Var(paramName(len(f.params) - 1))
}

func paramName(i int) string { return fmt.Sprint("x", i+1) }

func (f *format) add(piece term.Term) {
	f.flush()
	f.pieces = append(f.pieces, piece)
}

func (f *format) flush() {
	if f.literal.Len() > 0 {
		f.pieces = append(f.pieces, f.text(f.literal.String()))
		f.literal.Reset()
	}
}

func (f *format) text(s string) term.Term { return &term.String{Span: term.Span(f.At), Value: s} }

func (f *format) quoted(quote string, t term.Term) term.Term {
	return f.join(f.text(quote), t, f.text(quote))
}

func (f *format) join(parts ...term.Term) term.Term {
	if len(parts) == 0 {
		return f.text("")
	}
	joined := parts[0]
	for _, part := range parts[1:] {
		joined = f.Call("^", joined, part)
	}
	return joined
}

// value returns the function, which passes its text to print unless that is "".
func (f *format) value(print string) *term.LibraryValue {
	body, scheme := f.join(f.pieces...), types.String()
	if print != "" {
		body, scheme = f.Call(print, body), types.Unit()
	}
	for i := len(f.params) - 1; i >= 0; i-- {
		lambda := f.Lambda(paramName(i), body)
		if _, base := f.params[i].(*types.Con); base {
			lambda.Param = &term.AnnotatedPattern{Span: lambda.Span, Pattern: lambda.Param, Type: f.params[i]}
		}
		body, scheme = lambda, types.Func(f.params[i], scheme)
	}
	source := f.Define(f.name, body)
	return &term.LibraryValue{Type: scheme, Source: func() *term.Definition { return source }}
}
