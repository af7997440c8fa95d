package control

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// maxBody is the limit for all but a scenario, which has that of its file.
const maxBody = 1 << 20

func (c *call) body(limit int64) ([]byte, error) {
	controller := http.NewResponseController(c.w)
	_ = controller.SetReadDeadline(time.Now().Add(patience))
	data, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, limit))
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the body has more than %d MiB", limit>>20)
	}
	if err == nil {
		_ = controller.SetReadDeadline(time.Time{})
	}
	return data, err
}

func (c *call) decodeJSON(into any) error {
	data, err := c.body(maxBody)
	if err == nil {
		data, err = tomlfile.Text(data)
	}
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return refuse(http.StatusBadRequest, "the body is not the JSON that this route takes: %v", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return refuse(http.StatusBadRequest, "the body goes on after its JSON")
	}
	return nil
}

// table reads a JSON object with the keys of one of a scenario's tables.
func table[T any](c *call) (value T, err error) {
	var tree map[string]any
	if err := c.decodeJSON(&tree); err != nil {
		return value, err
	}
	err = tomlfile.DecodeMap(tree, &value)
	return value, err
}

// query reads the parameters of the URL into a struct with toml tags.
func query[T any](c *call) (value T, err error) {
	tree, parameters := map[string]any{}, c.URL.Query()
	for _, key := range slices.Sorted(maps.Keys(parameters)) {
		if err := tomlfile.Assign(tree, reflect.TypeFor[T](), key, parameters.Get(key)); err != nil {
			return value, err
		}
	}
	err = tomlfile.DecodeMap(tree, &value)
	return value, err
}
