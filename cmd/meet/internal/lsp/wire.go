// JSON-RPC, framed by Content-Length. It is written out here because the libraries
// that speak it end the connection at a malformed message, or add a hundred
// thousand lines and their start-up to every run of the command.

package lsp

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"sync"
)

// A message is a request, or if it has no ID, a notification.
type message struct {
	ID     json.RawMessage `json:"id"`
	Method string          `json:"method"`
	Params json.RawMessage `json:"params"`
	// These make it a response, which is ignored: the server asks nothing.
	Result json.RawMessage `json:"result"`
	Error  json.RawMessage `json:"error"`
}

// A failure is the error in a response.
type failure struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

// The protocol's codes for failures.
const (
	parseError       = -32700
	invalidRequest   = -32600
	methodNotFound   = -32601
	invalidParams    = -32602
	notInitialized   = -32002
	requestCancelled = -32800
	requestFailed    = -32803
)

func failf(code int, format string, args ...any) *failure {
	return &failure{code, fmt.Sprintf(format, args...)}
}

// maxMessage leaves room for the largest source by default, with its escapes.
const maxMessage = 256 << 20

// readMessage returns the next message, or why it is none. With a failure, the
// message has whatever ID could be read. The error ends the input.
func readMessage(in *bufio.Reader) (message, *failure, error) {
	length, err := readHeader(in)
	switch {
	case err != nil:
		return message{}, nil, err
	case length < 0:
		return message{}, failf(parseError, "a header has no valid Content-Length"), nil
	case length > maxMessage:
		_, err = io.CopyN(io.Discard, in, length)
		return message{}, failf(invalidRequest, "a message is over %d bytes", maxMessage), err
	}
	var body bytes.Buffer
	body.Grow(int(min(length, 4<<20)) + bytes.MinRead) // a length alone claims little memory
	if _, err := io.CopyN(&body, in, length); err != nil {
		return message{}, nil, err
	}
	m, bad := decode(body.Bytes())
	return m, bad, nil
}

func decode(body []byte) (message, *failure) {
	var m message
	err := json.Unmarshal(body, &m)
	if _, malformed := err.(*json.SyntaxError); malformed {
		return message{}, failf(parseError, "a message is not JSON: %v", err)
	}
	if string(m.ID) == "null" {
		m.ID = nil
	}
	if m.ID != nil && bytes.IndexByte([]byte(`"-0123456789`), m.ID[0]) < 0 {
		return message{}, failf(invalidRequest, "an id is a number or a string")
	}
	if err != nil || m.Method == "" && m.Result == nil && m.Error == nil {
		return m, failf(invalidRequest, "a message is an object with a method")
	}
	return m, nil
}

// readHeader returns the length that the next header gives, or -1. The field is
// sought anywhere in a line, to find the place again after a wrong length, which
// leaves the rest of a body in front of it.
func readHeader(in *bufio.Reader) (int64, error) {
	const field = "content-length:"
	length, empty := int64(-1), true
	for {
		line, err := readLineEnd(in)
		if err != nil {
			return 0, err
		}
		line = bytes.ToLower(bytes.TrimSpace(line))
		if len(line) == 0 && !empty {
			return length, nil
		}
		empty = empty && len(line) == 0
		if i := bytes.LastIndex(line, []byte(field)); i >= 0 {
			length, err = strconv.ParseInt(string(bytes.TrimSpace(line[i+len(field):])), 10, 64)
			if err != nil {
				length = -1
			}
		}
	}
}

// readLineEnd returns a line, or the end of a long one.
func readLineEnd(in *bufio.Reader) (line []byte, err error) {
	const kept = 100
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		var part []byte
		part, err = in.ReadSlice('\n')
		line = append(line[max(len(line)-kept, 0):], part...)
	}
	return line, err
}

// A writer sends whole messages. After a failure it sends no more.
type writer struct {
	mu  sync.Mutex
	out io.Writer
	err error
}

// An envelope is a response or a notification.
type envelope struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"`
	Method  string          `json:"method,omitempty"`
	Params  any             `json:"params,omitempty"`
	Result  *any            `json:"result,omitempty"`
	Error   *failure        `json:"error,omitempty"`
}

func (w *writer) notify(method string, params any) { w.send(envelope{Method: method, Params: params}) }

func (w *writer) reply(id json.RawMessage, result any, bad *failure) {
	e := envelope{ID: id, Error: bad}
	if id == nil {
		e.ID = json.RawMessage("null")
	}
	if bad == nil {
		e.Result = &result
	}
	w.send(e)
}

func (w *writer) send(e envelope) {
	e.Version = "2.0"
	body, err := json.Marshal(e)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil && err == nil {
		_, err = fmt.Fprintf(w.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	w.err = cmp.Or(w.err, err)
}

func (w *writer) failed() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}
