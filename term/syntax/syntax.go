package syntax

import (
	"context"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Config holds the parser's options. The zero value works.
type Config struct {
	// Env supplies the arities of a host's constructors, whose arguments are then
	// given one by one and not as a tuple, and the result sorts of the functions in
	// predicates.
	Env *term.Env
	// Limits bounds the parser through SourceSize, Depth and Steps.
	Limits term.Limits
}

// ParseProgram parses the contents of a file, in any encoding that [Config.Decode]
// knows. The spans in the program carry the file's name. The error is a
// [term.ErrorList]: after a fault, the parser goes on at the next declaration
// that starts a line.
func (c Config) ParseProgram(ctx context.Context, file string, src []byte) (*term.Program, error) {
	p, err := c.newParser(ctx, file, string(src))
	if err != nil {
		return nil, term.ErrorList{err}
	}
	return p.program()
}

// ParseTerm parses one expression.
func (c Config) ParseTerm(ctx context.Context, text string) (term.Term, error) {
	return parsePhrase(ctx, c, text, (*parser).sequence)
}

// ParseType parses one type.
func (c Config) ParseType(ctx context.Context, text string) (types.Type, error) {
	return parsePhrase(ctx, c, text, (*parser).typ)
}

// ParsePredicate parses one predicate, which may hold the placeholder of a
// qualifier. Each name gets the sort that its place suggests, or else int.
func (c Config) ParsePredicate(ctx context.Context, text string) (*smt.Term, error) {
	return parsePhrase(ctx, c, text, (*parser).qualifier)
}

// ParseProgram is [Config.ParseProgram] with the zero Config.
func ParseProgram(ctx context.Context, file string, src []byte) (*term.Program, error) {
	return Config{}.ParseProgram(ctx, file, src)
}

// ParseTerm is [Config.ParseTerm] with the zero Config.
func ParseTerm(ctx context.Context, text string) (term.Term, error) {
	return Config{}.ParseTerm(ctx, text)
}

// ParseType is [Config.ParseType] with the zero Config.
func ParseType(ctx context.Context, text string) (types.Type, error) {
	return Config{}.ParseType(ctx, text)
}

// ParsePredicate is [Config.ParsePredicate] with the zero Config.
func ParsePredicate(ctx context.Context, text string) (*smt.Term, error) {
	return Config{}.ParsePredicate(ctx, text)
}

func parsePhrase[T any](ctx context.Context, c Config, text string, phrase func(*parser) T) (T, error) {
	var result, none T
	p, err := c.newParser(ctx, "", text)
	if err == nil {
		err = p.try(func() {
			p.next()
			result = phrase(p)
			p.accept(tSemiSemi)
			p.expect(tEOF, "the end of the input")
		})
	}
	if err != nil {
		return none, err
	}
	return result, nil
}
