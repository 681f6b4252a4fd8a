// Package cli is the meet command.
//
// Each subcommand has a file. They share one way to take inputs (input.go) and
// one way to answer (report.go): a command fills a report for each input, and
// the report turns it into text or JSON, diagnostics and an exit code. Package
// engine gives the five engines one face, and package render does the drawing.
package cli
