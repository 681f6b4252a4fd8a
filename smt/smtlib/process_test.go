//go:build unix

package smtlib_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/smtlib"
)

// fake returns a solver that is a shell script, and a function that waits until
// the script and all its children have ended: they hold a pipe open until then.
func fake(t *testing.T, script string) (config smtlib.Config, ended func()) {
	path := filepath.Join(t.TempDir(), "alive")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	alive, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { alive.Close() })
	return smtlib.Config{Command: []string{"sh", "-c", `exec 3>"$0"; ` + script, path}}, func() {
		_ = alive.SetReadDeadline(time.Now().Add(10 * time.Second)) // not every system has them on pipes
		if _, err := io.ReadAll(alive); err != nil {
			t.Errorf("a process is left: %v", err)
		}
	}
}

// answering returns a script that runs the given commands at check-sat and get-value.
func answering(check, values string) string {
	return fmt.Sprintf(`while read -r line; do case "$line" in "(check-sat"*) %s;; "(get-value"*) %s;; esac; done`, check, values)
}

func TestFaultySolvers(t *testing.T) {
	for _, c := range []struct{ script, want string }{
		{"echo out of luck >&2; exit 3", `it ended without an answer (exit status 3): "out of luck"`},
		{answering("kill -9 $$", ":"), "signal: killed"},
		{answering("printf unsat; exit", ":"), `after "unsat"`},
		{answering(`printf '\033[2Jmaybe\n'`, ":"), `"\x1b[2Jmaybe"`},
		{answering("echo unsupported", ":"), `"unsupported", where sat, unsat or unknown was expected`},
		{answering(`echo '"unsat"'`, ":"), "where sat, unsat or unknown was expected"},
		{answering(`printf '(error "no ""x""\nhere")\nunsat\n'`, ":"), `reports the error "no \"x\"\nhere"`},
		{answering(`printf 'unsat\nunsat\n'`, ":"), `"unsat" unasked`},
		{"yes '('", "nested too deeply"},
		{"yes success", "does not end"},
		{answering("echo sat", "echo '()'"), "a value for each name"},
		{answering("echo sat", "echo '((x!i true))'"), "a value of sort Int"},
		{answering("echo sat", "echo '((x!i 1) (y!i 1))'"), "only the values asked for"},
		{answering("echo sat", "echo '((x!i (- 1)))'"), "does not satisfy the assertions"},
	} {
		config, ended := fake(t, c.script)
		solver := start(t, config)
		solver.Assert(smt.Gt(x, smt.Int(0)))
		status, err := solver.Check(t.Context())
		if status == smt.Sat {
			_, err = solver.Model(t.Context())
		}
		if status == smt.Unsat || err == nil || !strings.HasPrefix(err.Error(), "sh: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, %v; want an error with %s", c.script, status, err, c.want)
		}
		ended()
		if _, again := solver.Check(t.Context()); again == nil {
			t.Errorf("%s: the next Check does not report the fault", c.script)
		}
	}
}

// The script reads nothing, so a long formula blocks the writer too.
func TestHungSolver(t *testing.T) {
	long := smt.Gt(smt.Var(strings.Repeat("x", 1<<20), smt.IntSort), y)
	config, ended := fake(t, "sleep 60 & wait")
	solver := start(t, config)
	solver.Assert(long)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := solver.Check(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
	ended()

	config.Timeout = 100 * time.Millisecond
	if _, err := start(t, config).Check(t.Context()); err == nil || err.Error() != "sh: no reply within 100ms" {
		t.Errorf("got %v", err)
	}
	ended()
}

func TestSolverThatIgnoresItsLimitSaysUnknown(t *testing.T) {
	config, ended := fake(t, `if [ -e "$0.seen" ]; then `+answering("echo unsat", ":")+`; else : >"$0.seen"; sleep 60 & wait; fi`)
	config.Patience = time.Second
	solver := start(t, config)
	expect(t, solver, smt.Unknown)
	ended()
	expect(t, solver, smt.Unsat)
}

// The test runs itself as a host, whose solver signals it in the middle of a Check.
func TestSolverEndsWithItsHost(t *testing.T) {
	if command := os.Getenv("SMTLIB_TEST_SOLVER"); command != "" {
		_, err := start(t, smtlib.Config{Command: strings.Split(command, "\n")}).Check(t.Context())
		t.Fatalf("the host lives on: %v", err)
	}
	for _, signal := range []string{"HUP", "KILL"} {
		// Under nohup, SIGHUP is ignored, and the second signal ends the host.
		config, ended := fake(t, answering("sleep 60 & kill -s "+signal+" $PPID; kill -s TERM $PPID; wait", ":"))
		host := exec.Command(os.Args[0], "-test.run=^TestSolverEndsWithItsHost$")
		host.Env = append(os.Environ(), "SMTLIB_TEST_SOLVER="+strings.Join(config.Command, "\n"))
		if out, err := host.Output(); err == nil || host.ProcessState.Exited() {
			t.Errorf("the host was not ended by SIG%s: %v\n%s", signal, err, out)
		}
		ended()
	}
}

func TestOneProcessAnswersEveryQuery(t *testing.T) {
	config, ended := fake(t, "sleep 60 & answer=unsat; "+
		answering("echo success; echo $answer; answer=sat", `printf '; values\r\n(\n (|x!i|\n  (-\n 12345678901234567890))\n)\n'`))
	solver := start(t, config)
	solver.Assert(smt.Lt(x, smt.Int(0)))
	expect(t, solver, smt.Unsat)
	expect(t, solver, smt.Sat)
	if model, err := solver.Model(t.Context()); err != nil || model.Eval(x).String() != "-12345678901234567890" {
		t.Errorf("got %v, %v", model.Eval(x), err)
	}
	solver.Close()
	ended()
}
