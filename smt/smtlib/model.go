package smtlib

// Models: one get-value for all constants, and a check of what comes back.

import (
	"context"
	"errors"
	"strings"

	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/internal/script"
)

func (s *solver) Model(ctx context.Context) (*smt.Model, error) {
	if !s.Sat {
		return nil, s.named(script.ErrNoModel)
	}
	if err := ctx.Err(); err != nil {
		return nil, s.named(err)
	}
	model, err := s.model(ctx)
	if err != nil {
		return nil, s.abandon(ctx, err)
	}
	return model, nil
}

func (s *solver) model(ctx context.Context) (*smt.Model, error) {
	values, err := s.values(ctx)
	if err != nil {
		return nil, err
	}
	model := new(smt.Model)
	for i, c := range s.constants {
		if c.Node != nil && c.Node.Op() == smt.OpVar {
			err = errors.Join(err, model.Set(c.Node, values[i]))
		}
	}
	for _, p := range s.points {
		at := make([]*smt.Term, len(p.constants))
		for i, c := range p.constants {
			at[i] = values[c]
		}
		err = errors.Join(err, model.Set(p.term.WithArgs(at[:len(at)-1]...), at[len(at)-1]))
	}
	if err != nil {
		return nil, err
	}
	return model, s.Verify(model)
}

// values returns the value of each of s.constants.
func (s *solver) values(ctx context.Context) ([]*smt.Term, error) {
	var names []string
	for _, c := range s.constants {
		if c.Node != nil {
			names = append(names, c.Name)
		}
	}
	if len(names) == 0 { // get-value needs at least one term
		return nil, nil
	}
	answer, err := s.ask(ctx, "(get-value ("+strings.Join(names, " ")+"))\n")
	if err != nil {
		return nil, err
	}
	return answer.values(s.constants)
}

// values reads a reply to get-value, which lists the constants in the order asked.
func (r reply) values(constants []smttext.Probe) ([]*smt.Term, error) {
	values, pairs := make([]*smt.Term, len(constants)), r.list
	for i, c := range constants {
		if c.Node == nil {
			continue
		}
		if len(pairs) == 0 || len(pairs[0].list) != 2 || !pairs[0].list[0].is(c.Name) {
			return nil, r.unexpected("a value for each name")
		}
		if values[i] = pairs[0].list[1].constant(); values[i] == nil || values[i].Sort() != c.Node.Sort() {
			return nil, pairs[0].unexpected("a value of sort " + smttext.Sort(c.Node.Sort()))
		}
		pairs = pairs[1:]
	}
	if len(pairs) > 0 {
		return nil, r.unexpected("only the values asked for")
	}
	return values, nil
}
