// A module is a file of ml/, whose paragraphs are comments and entries. An entry
// is "external name : type" for a true primitive, or else a line "val name : type"
// followed by the definition. Lookup finds an entry by searching the text, so
// there is no index to build. A definition writes every name in full but its own.

package stdlib

import (
	"context"
	"embed"
	"fmt"
	"strings"
	"sync"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

//go:embed ml/*.ml
var modules embed.FS

// lacks lists, between spaces and line ends, what OCaml's library has and ours does not.
//
//go:embed lacks.txt
var lacks string

// top is the module whose names need no qualifier, and oldTop its former name.
const top, oldTop = "Stdlib", "Pervasives"

type library struct {
	texts  sync.Map // a module's name to its text
	values sync.Map // a name to its *term.LibraryValue
}

// Library returns the whole library. It keeps what it has parsed, so a host
// that checks many programs does well to share one.
func Library() term.Library { return &library{} }

func (l *library) Lookup(name string) *term.LibraryValue {
	if v, ok := l.values.Load(name); ok {
		return v.(*term.LibraryValue)
	}
	v := l.find(name)
	if v == nil {
		return nil
	}
	first, _ := l.values.LoadOrStore(name, v)
	return first.(*term.LibraryValue)
}

func (l *library) find(name string) *term.LibraryValue {
	if short := shorten(name); short != name {
		return l.alias(name, short)
	}
	if format := formatter(name); format != nil {
		return &term.LibraryValue{Format: format}
	}
	module, local := split(name)
	text := l.text(module)
	if entry, ok := findEntry(text, "external", local); ok {
		return &term.LibraryValue{Type: must(syntax.ParseType(context.Background(), entry))}
	}
	entry, ok := findEntry(text, "val", local)
	if !ok {
		return nil
	}
	scheme, source, _ := strings.Cut(entry, "\n")
	return &term.LibraryValue{
		Type:   must(syntax.ParseType(context.Background(), scheme)),
		Source: sync.OnceValue(func() *term.Definition { return define(name, local, source) }),
	}
}

// alias returns Stdlib.x, given x. There is none for && and ||, since it would
// run both operands, and "open Stdlib" must not change what they mean.
func (l *library) alias(name, short string) *term.LibraryValue {
	var prelude *term.Env
	scheme := prelude.Primitive(short)
	switch v := l.Lookup(short); {
	case isConnective(short):
		return nil
	case v != nil && v.Format != nil:
		return v
	case v != nil:
		scheme = v.Type
	case scheme == nil || short == "fix":
		return nil
	}
	at := term.At{File: fileOf(name)}
	source := at.Define(name, at.Var(short))
	return &term.LibraryValue{Type: scheme, Source: func() *term.Definition { return source }}
}

func isConnective(name string) bool {
	return name == "&&" || name == "||" || name == "&" || name == "or"
}

func (l *library) HasModule(name string) bool {
	short := strings.TrimPrefix(name, top+".")
	return name == top || short == oldTop || short == "Format" || short != top && l.text(short) != ""
}

func (l *library) Lacks(name string) bool {
	short := shorten(name)
	if strings.HasPrefix(short, "Format.") {
		return formatter(short) == nil
	}
	if short != name && isConnective(short) {
		return true
	}
	// What is inside a missing module is missing too.
	for word := range strings.FieldsSeq(lacks) {
		if rest, ok := strings.CutPrefix(short, word); ok && (rest == "" || rest[0] == '.' && isModule(word)) {
			return true
		}
	}
	return false
}

// text returns the source of a module, or "" if there is none.
func (l *library) text(module string) string {
	if text, ok := l.texts.Load(module); ok {
		return text.(string)
	}
	text, err := modules.ReadFile("ml/" + module + ".ml")
	if err != nil {
		return ""
	}
	// A checkout may have given the files other line ends.
	kept, _ := l.texts.LoadOrStore(module, strings.ReplaceAll(string(text), "\r", ""))
	return kept.(string)
}

// findEntry returns what follows "keyword name : " in its paragraph.
func findEntry(text, keyword, name string) (entry string, ok bool) {
	_, entry, ok = strings.Cut(text, "\n"+keyword+" "+name+" : ")
	if !ok {
		_, entry, ok = strings.Cut(text, "\n"+keyword+" ( "+name+" ) : ")
	}
	entry, _, _ = strings.Cut(entry, "\n\n")
	return entry, ok
}

// define parses the definition of local, and makes it one of the qualified name.
func define(name, local, source string) *term.Definition {
	d := must(syntax.ParseProgram(context.Background(), fileOf(name), []byte(source))).Decls[0].(*term.Definition)
	d.Bindings[0].Pattern.(*term.VarPattern).Name = name
	if d.Rec {
		for _, use := range uses(d.Bindings[0].Value, local) {
			use.Name = name
		}
	}
	return d
}

func uses(t term.Term, name string) (found []*term.Var) {
	term.Inspect(t, func(n term.Node) bool {
		if v, ok := n.(*term.Var); ok && v.Name == name {
			found = append(found, v)
		}
		return true
	})
	return found
}

// fileOf returns the file in the spans of a name's definition.
func fileOf(name string) string { return "<" + name + ">" }

// must is for the embedded source, all of which the tests parse.
func must[T any](parsed T, err error) T {
	if err != nil {
		panic(fmt.Sprint("stdlib: ", err))
	}
	return parsed
}

// shorten returns name without a leading "Stdlib." or "Pervasives.".
func shorten(name string) string {
	return strings.TrimPrefix(strings.TrimPrefix(name, top+"."), oldTop+".")
}

// split parts a name at its first dot, unless that belongs to an operator such as +. .
func split(name string) (module, local string) {
	if module, local, ok := strings.Cut(name, "."); ok && isModule(module) {
		return module, local
	}
	return top, name
}

func isModule(name string) bool {
	name = name[strings.LastIndexByte(name, '.')+1:]
	return name != "" && 'A' <= name[0] && name[0] <= 'Z'
}

// Operators returns the part of the library that is syntax to most readers: the
// operators, ref, raise, and the String.get that s.[i] stands for. It suits open
// programs, in which every other name stays free for a later module to define.
func Operators() term.Library { return operators{&library{}} }

type operators struct{ *library }

func (o operators) Lookup(name string) *term.LibraryValue {
	if !isOperator(name) {
		return nil
	}
	return o.library.Lookup(name)
}

func (o operators) Lacks(name string) bool { return isOperator(name) && o.library.Lacks(name) }

func isOperator(name string) bool {
	switch name {
	case "ref", "raise", "String.get", "land", "lor", "lxor", "lsl", "lsr", "asr", "or":
		return true
	}
	return strings.IndexAny(name, "!&*+-/:@^|~") == 0
}
