// Package termtest is a kit for property-based testing of type inference.
package termtest
