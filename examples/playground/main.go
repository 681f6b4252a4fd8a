// Playground builds a web page on which all four engines run, as WebAssembly.
//
//	go run ./examples/playground           serves it on loopback
//	go run ./examples/playground -o site   writes it to a folder, for any static host
//
// The page (static/) sends questions to a worker, in which wasm/ passes them to
// internal/answer. That uses nothing but the exported API. The programs that the
// page offers are in programs/, and browsertest/ drives it in Chromium.
package main

import (
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
)

func main() {
	out := flag.String("o", "", "write the site to this `folder`, and do not serve it")
	port := flag.Int("port", 8080, "serve on this `port` of 127.0.0.1; 0 for any that is free")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*out, *port); err != nil {
		fmt.Fprintln(os.Stderr, "playground:", err)
		os.Exit(1)
	}
}

func run(out string, port int) error {
	if out != "" {
		files, err := build()
		if err != nil {
			return err
		}
		return files.write(out)
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return fmt.Errorf("%w; -port chooses another", err)
	}
	defer listener.Close()
	files, err := build()
	if err != nil {
		return err
	}
	fmt.Printf("http://%s/\n", listener.Addr())
	return http.Serve(listener, files)
}
