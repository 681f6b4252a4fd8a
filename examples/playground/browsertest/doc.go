// Package browsertest drives the playground in headless Chromium. It is a module of
// its own, so that meet does not depend on the library that does that.
//
//	go test -screenshots FOLDER
//
// also saves pictures of the page, for a person to look at.
package browsertest
