//go:build z3 && cgo

package z3

// The solver. Its context has no error handler, since the default one exits, so
// the error code is read after each call that can fail: the next call resets it.
// Z3_interrupt is the one call made from another thread. It is lost if nothing
// is running and may poison later calls if something is, so it is repeated until
// the work stops, and the context is then replaced.

// #cgo LDFLAGS: -lz3
// #include <stdlib.h>
// #include <z3.h>
import "C"

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unsafe"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/internal/script"
)

// Z3 does not count its resources in some procedures for polynomials, so it has
// a limit in milliseconds too.
const (
	resourceLimit = 2_000_000
	timeLimit     = 5000
)

type solver struct {
	script.Stack
	*session // nil until the first Check, and after an interruption
}

// A session is a Z3 context with one solver in it.
type session struct {
	z3     C.Z3_context
	solver C.Z3_solver
	sorts  [2]C.Z3_sort
	zero   C.Z3_ast
	err    error // the first that Z3 reported

	held     []C.Z3_ast // one reference each, given up when its scope closes
	symbols  map[string]C.Z3_func_decl
	names    []string // the keys of symbols, oldest first
	observed []observation
	scopes   []scope
}

type scope struct{ held, names, observed int }

func start(ctx context.Context) (smt.Solver, error) {
	if err := ctx.Err(); err != nil {
		return nil, named(err)
	}
	return new(solver), nil
}

func named(err error) error { return fmt.Errorf("z3: %w", err) }

func newSession() (*session, error) {
	config := C.Z3_mk_config()
	defer C.Z3_del_config(config)
	s := &session{z3: C.Z3_mk_context_rc(config), symbols: map[string]C.Z3_func_decl{}}
	if s.z3 == nil {
		return nil, errors.New("no context can be made")
	}
	C.Z3_set_error_handler(s.z3, nil)
	// An object lasts only until the next call, unless it is given a reference.
	s.sorts[smt.IntSort] = C.Z3_mk_int_sort(s.z3)
	s.hold(C.Z3_sort_to_ast(s.z3, s.sorts[smt.IntSort]))
	s.sorts[smt.BoolSort] = C.Z3_mk_bool_sort(s.z3)
	s.hold(C.Z3_sort_to_ast(s.z3, s.sorts[smt.BoolSort]))
	s.zero = s.numeral(smt.Int(0))
	s.solver = C.Z3_mk_simple_solver(s.z3)
	C.Z3_solver_inc_ref(s.z3, s.solver)

	params := C.Z3_mk_params(s.z3)
	C.Z3_params_inc_ref(s.z3, params)
	defer C.Z3_params_dec_ref(s.z3, params)
	C.Z3_params_set_uint(s.z3, params, s.symbol("rlimit"), resourceLimit)
	C.Z3_params_set_uint(s.z3, params, s.symbol("timeout"), timeLimit)
	// Z3 would otherwise replace the handler of SIGINT during each check.
	C.Z3_params_set_bool(s.z3, params, s.symbol("ctrl_c"), false)
	C.Z3_solver_set_params(s.z3, s.solver, params)
	s.ok()
	return s, nil
}

func (s *session) symbol(name string) C.Z3_symbol {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.Z3_mk_string_symbol(s.z3, text)
}

// ok records the error of the last call, and reports whether there has been none.
func (s *session) ok() bool {
	if code := C.Z3_get_error_code(s.z3); code != C.Z3_OK && s.err == nil {
		s.err = errors.New(C.GoString(C.Z3_get_error_msg(s.z3, code)))
	}
	return s.err == nil
}

// hold keeps the result of the last call until the scope closes. If that call
// failed it returns a harmless term, since Z3 does not check for null operands.
func (s *session) hold(ast C.Z3_ast) C.Z3_ast {
	if ast == nil {
		if s.ok() {
			s.err = errors.New("a term cannot be made")
		}
		return s.zero
	}
	C.Z3_inc_ref(s.z3, ast)
	s.held = append(s.held, ast)
	return ast
}

func (s *session) release(kept int) {
	for _, ast := range s.held[kept:] {
		C.Z3_dec_ref(s.z3, ast)
	}
	s.held = s.held[:kept]
}

func (s *solver) discard() {
	if s.session != nil {
		C.Z3_solver_dec_ref(s.z3, s.solver)
		s.release(0)
		C.Z3_del_context(s.z3)
	}
	s.session = nil
	s.Restart()
}

func (s *solver) Close() error {
	s.discard()
	s.Stack = script.Stack{Err: script.ErrClosed}
	return nil
}

// interruptibly runs f, and interrupts Z3 for as long as f outlasts ctx.
func (s *session) interruptibly(ctx context.Context, f func()) {
	finished, quiet := make(chan struct{}), make(chan struct{})
	disarm := context.AfterFunc(ctx, func() {
		defer close(quiet)
		for {
			C.Z3_interrupt(s.z3)
			select {
			case <-finished:
				return
			case <-time.After(2 * time.Millisecond):
			}
		}
	})
	f()
	if close(finished); !disarm() {
		<-quiet
		s.err = ctx.Err()
	}
}

func (s *solver) Check(ctx context.Context) (status smt.Status, err error) {
	if s.Sat = false; s.Err != nil {
		return smt.Unknown, named(s.Err)
	}
	if err = ctx.Err(); err == nil && s.session == nil {
		s.session, err = newSession()
	}
	if err != nil {
		return smt.Unknown, named(err)
	}
	s.interruptibly(ctx, func() { status = s.check(ctx) })
	if err = s.err; err == nil && status != smt.Unknown {
		s.Sat = status == smt.Sat
		return status, nil
	}
	switch s.discard(); {
	case ctx.Err() != nil:
		return smt.Unknown, named(ctx.Err())
	case err == nil || strings.HasSuffix(err.Error(), "resource limit exceeded"):
		return smt.Unknown, nil
	}
	s.Fail(err)
	return smt.Unknown, named(err)
}

func (s *solver) check(ctx context.Context) smt.Status {
	if s.Stale > 0 {
		s.close(s.Stale)
	}
	for s.Stale = 0; s.Told < len(s.Items) && s.ok(); s.Told++ {
		if s.Items[s.Told] == nil {
			s.scopes = append(s.scopes, scope{len(s.held), len(s.names), len(s.observed)})
			C.Z3_solver_push(s.z3, s.solver)
		} else if formula := s.translate(ctx, s.Items[s.Told]); s.err == nil {
			C.Z3_solver_assert(s.z3, s.solver, formula)
		}
	}
	if !s.ok() {
		return smt.Unknown
	}
	switch result := C.Z3_solver_check(s.z3, s.solver); {
	case !s.ok() || result == C.Z3_L_UNDEF:
		return smt.Unknown
	case result == C.Z3_L_TRUE:
		return smt.Sat
	}
	return smt.Unsat
}

// close closes the n innermost scopes.
func (s *session) close(n int) {
	C.Z3_solver_pop(s.z3, s.solver, C.uint(n))
	s.ok()
	outer := s.scopes[len(s.scopes)-n]
	for _, name := range s.names[outer.names:] {
		delete(s.symbols, name)
	}
	s.release(outer.held)
	s.scopes, s.names, s.observed = s.scopes[:len(s.scopes)-n], s.names[:outer.names], s.observed[:outer.observed]
}
