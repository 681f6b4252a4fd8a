package smtlib

// The conversation. Commands are sent in one batch for each Check, and only
// check-sat and get-value have replies, so an error from any earlier command
// arrives in the place of one. Declarations belong to the scope that first needs
// them, as the standard has it.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/internal/script"
)

// A Config says how to run a solver.
type Config struct {
	// Command is the program and its arguments. No shell reads it. The program
	// must take commands from its standard input and answer each as it comes.
	Command []string
	// Timeout is how long a reply may take before the solver is held to have
	// hung. Zero or less means one minute.
	Timeout time.Duration
	// Patience, if positive, is how long a Check may take before the solver is
	// stopped and the answer is Unknown.
	Patience time.Duration
}

// patience is several times what Z3 and cvc5 need to use up their resources. It
// ends the procedures that do not count them, as Z3's for polynomials do not.
const patience = 5 * time.Second

// Z3 returns the configuration for the z3 on PATH. It limits each Check by Z3's
// own count of resources, which unlike time is the same in every run.
func Z3() Config {
	return Config{Command: []string{"z3", "-in", "-smt2", "rlimit=2000000"}, Patience: patience}
}

// CVC5 returns the configuration for the cvc5 on PATH, with a limit like [Z3]'s.
func CVC5() Config {
	return Config{Command: []string{"cvc5", "--lang=smt2", "--incremental", "--nl-ext-tplanes", "--rlimit-per=200000"}, Patience: patience}
}

// Start starts the process. It is an [smt.Factory]. The context does not govern
// the solver once it has started.
func (c Config) Start(ctx context.Context) (smt.Solver, error) {
	if len(c.Command) == 0 || c.Command[0] == "" {
		return nil, errors.New("smtlib: the command is empty")
	}
	if c.Command = slices.Clone(c.Command); c.Timeout <= 0 {
		c.Timeout = time.Minute
	}
	s := &solver{config: c}
	if err := s.start(ctx); err != nil {
		return nil, s.named(err)
	}
	return s, nil
}

const preamble = "(set-option :print-success false)\n(set-option :produce-models true)\n(set-logic ALL)\n"

type solver struct {
	script.Stack
	config  Config
	process *process // nil once it has been stopped
	unsent  []byte

	declared map[string]bool
	// constants lists what has been declared, in order. A probe has no Node where
	// it only records the name of a function.
	constants []smttext.Probe
	points    []point
	scopes    []scope
}

// A point is an application, with the indices of the constants that equal its
// arguments and then itself.
type point struct {
	term      *smt.Term
	constants []int
}

type scope struct{ constants, points int }

func (s *solver) named(err error) error { return fmt.Errorf("%s: %w", s.config.Command[0], err) }

func (s *solver) start(ctx context.Context) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	s.Restart()
	s.unsent, s.declared, s.constants, s.points, s.scopes = []byte(preamble), map[string]bool{}, nil, nil, nil
	s.process, err = startProcess(s.config.Command)
	return err
}

func (s *solver) stop() {
	if s.Sat = false; s.process != nil {
		s.process.stop()
		s.process = nil
	}
}

// abandon stops the process after an error, which lasts unless it is the context's.
func (s *solver) abandon(ctx context.Context, err error) error {
	if s.stop(); ctx.Err() != nil {
		return s.named(ctx.Err())
	}
	s.Fail(err)
	return s.named(err)
}

func (s *solver) Close() error {
	s.stop()
	s.Stack = script.Stack{Err: script.ErrClosed}
	return nil
}

func (s *solver) Check(ctx context.Context) (smt.Status, error) {
	if s.Sat = false; s.Err != nil {
		return smt.Unknown, s.named(s.Err)
	}
	if err := ctx.Err(); err != nil {
		return smt.Unknown, s.named(err)
	}
	status, err := s.check(ctx)
	if err != nil {
		return smt.Unknown, s.abandon(ctx, err)
	}
	if s.Sat = status == smt.Sat; status == smt.Unknown {
		// A solver that has run out of resources may refuse later commands.
		s.stop()
	}
	return status, nil
}

func (s *solver) check(ctx context.Context) (smt.Status, error) {
	if s.process == nil {
		if err := s.start(ctx); err != nil {
			return smt.Unknown, err
		}
	}
	s.closeScopes()
	for ; s.Told < len(s.Items); s.Told++ {
		if s.Items[s.Told] == nil {
			s.scopes, s.unsent = append(s.scopes, scope{len(s.constants), len(s.points)}), append(s.unsent, "(push 1)\n"...)
		} else if err := s.assert(ctx, s.Items[s.Told]); err != nil {
			return smt.Unknown, err
		}
	}
	patient := ctx
	if s.config.Patience > 0 {
		var cancel context.CancelFunc
		patient, cancel = context.WithTimeout(ctx, s.config.Patience)
		defer cancel()
	}
	answer, err := s.ask(patient, "(check-sat)\n")
	gaveUp := err != nil && patient.Err() != nil && ctx.Err() == nil
	if gaveUp || errors.Is(err, errOutOfResources) {
		return smt.Unknown, nil
	}
	if err != nil {
		return smt.Unknown, err
	}
	return answer.status()
}

func (s *solver) ask(ctx context.Context, command string) (reply, error) {
	text := append(s.unsent, command...)
	s.unsent = text[:0]
	return s.process.exchange(ctx, text, s.config.Timeout)
}

func (s *solver) closeScopes() {
	if s.Stale == 0 {
		return
	}
	outer := s.scopes[len(s.scopes)-s.Stale]
	for _, c := range s.constants[outer.constants:] {
		delete(s.declared, c.Name)
	}
	s.unsent = fmt.Appendf(s.unsent, "(pop %d)\n", s.Stale)
	s.constants, s.points = s.constants[:outer.constants], s.points[:outer.points]
	s.scopes, s.Stale = s.scopes[:len(s.scopes)-s.Stale], 0
}

func (s *solver) assert(ctx context.Context, formula *smt.Term) error {
	graph, err := smttext.NewGraph(ctx, formula)
	if err != nil {
		return err
	}
	var probes []smttext.Probe
	for _, t := range graph.Nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		if t.Op() == smt.OpVar || t.Op() == smt.OpApply {
			s.declare(t)
		}
		if t.Op() == smt.OpApply {
			probes = s.observe(t, probes)
		}
	}
	s.unsent, err = graph.Append(ctx, append(s.unsent, "(assert "...), probes...)
	s.unsent = append(s.unsent, ")\n"...)
	return err
}

func (s *solver) declare(t *smt.Term) {
	symbol := smttext.Probe{Name: smttext.Name(t)}
	if s.declared[symbol.Name] {
		return
	}
	if t.Op() == smt.OpVar {
		symbol.Node = t
	}
	s.declared[symbol.Name], s.constants = true, append(s.constants, symbol)
	s.unsent = smttext.AppendDeclaration(s.unsent, t)
}

// observe names an application and its arguments. Asking for the values of
// names spares us each solver's own way of printing a function.
func (s *solver) observe(t *smt.Term, probes []smttext.Probe) []smttext.Probe {
	p := point{term: t}
	for _, node := range append(slices.Clone(t.Args()), t) {
		probe := smttext.Probe{Name: "p!" + strconv.Itoa(len(s.constants)), Node: node}
		s.unsent = fmt.Appendf(s.unsent, "(declare-fun %s () %s)\n", probe.Name, smttext.Sort(node.Sort()))
		p.constants, s.constants, probes = append(p.constants, len(s.constants)), append(s.constants, probe), append(probes, probe)
	}
	s.points = append(s.points, p)
	return probes
}
