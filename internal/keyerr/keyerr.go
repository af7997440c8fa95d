// Package keyerr ties an error to the key of a table, so that whoever read the
// table from a file can name the line.
package keyerr

import "fmt"

// Errorf returns an error whose Key method names the key, with dots if nested.
func Errorf(key, format string, args ...any) error {
	return keyError{key: key, error: fmt.Errorf(format, args...)}
}

type keyError struct {
	error
	key string
}

func (e keyError) Key() string   { return e.key }
func (e keyError) Unwrap() error { return e.error }
