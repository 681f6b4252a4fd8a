// Sources for read_int, read_line and Random.

package eval

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"strings"
)

// An Input gives the result of a call of the named primitive, which is
// read_int, read_line, Random.int or Random.bool, on arg. An error, or a result
// outside the primitive's range, ends the run with a [term.IOError], except that
// [io.EOF] makes read_line raise End_of_file.
type Input func(ctx context.Context, primitive string, arg Value) (Value, error)

// Replay returns an Input that gives these values in turn, whatever asks for them.
func Replay(values ...Value) Input {
	return func(_ context.Context, primitive string, _ Value) (Value, error) {
		if len(values) == 0 {
			return Value{}, noInput(primitive)
		}
		v := values[0]
		values = values[1:]
		return v, nil
	}
}

// A noInput is the [io.EOF] of the primitive that it names.
type noInput string

func (n noInput) Error() string { return string(n) + " finds no more input" }
func (noInput) Unwrap() error   { return io.EOF }

// NewInput returns an Input for which read_int and read_line read one line of
// r, which may be nil, and Random gives a sequence that depends only on seed. If the context
// ends while r blocks, the run stops and that one read is left to finish.
func NewInput(r io.Reader, seed uint64) Input {
	random := rand.New(rand.NewPCG(seed, 0))
	if r == nil {
		r = strings.NewReader("")
	}
	lines := &lineReader{scanner: bufio.NewScanner(r)}
	return func(ctx context.Context, primitive string, arg Value) (Value, error) {
		switch primitive {
		case "Random.bool":
			return Bool(random.IntN(2) == 1), nil
		case "Random.int":
			return randomBelow(random, arg.BigInt())
		case "read_line":
			line, err := lines.read(ctx)
			return String(line), err
		}
		return lines.readInt(ctx)
	}
}

func randomBelow(random *rand.Rand, bound *big.Int) (Value, error) {
	if bound == nil || bound.Sign() <= 0 {
		return Value{}, errors.New("the bound of Random.int must be a positive integer")
	}
	// The spare bytes make the remainder's bias negligible.
	bytes := make([]byte, bound.BitLen()/8+9)
	for i := range bytes {
		bytes[i] = byte(random.Uint32())
	}
	n := new(big.Int).SetBytes(bytes)
	return ownInt(n.Mod(n, bound)), nil
}

type lineReader struct {
	scanner *bufio.Scanner
	scanned chan bool // not nil while a read is under way
}

// read returns the next line, or [io.EOF].
func (l *lineReader) read(ctx context.Context) (string, error) {
	if l.scanned == nil {
		scanned := make(chan bool, 1)
		l.scanned = scanned
		go func() { scanned <- l.scanner.Scan() }()
	}
	var ok bool
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case ok = <-l.scanned:
		l.scanned = nil
	}
	if err := l.scanner.Err(); err != nil {
		return "", fmt.Errorf("cannot read the input: %w", err)
	}
	if !ok {
		return "", io.EOF
	}
	return l.scanner.Text(), nil
}

func (l *lineReader) readInt(ctx context.Context) (Value, error) {
	line, err := l.read(ctx)
	if errors.Is(err, io.EOF) {
		return Value{}, noInput("read_int")
	}
	if err != nil {
		return Value{}, err
	}
	n, ok := parseInt(strings.TrimSpace(line))
	if !ok {
		return Value{}, fmt.Errorf("read_int needs an integer, but the line is %s", String(line).brief())
	}
	return ownInt(n), nil
}
