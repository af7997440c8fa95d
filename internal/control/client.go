package control

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
)

// Client talks to a daemon's control API.
type Client struct {
	// Address is host:port.
	Address, Token string
}

// Open sends a request, with body as it is if it is text and else as JSON, and returns
// the answer's body. A refusal is a [*Problem].
func (c Client) Open(ctx context.Context, method, path string, body any) (io.ReadCloser, error) {
	var content []byte
	if text, isText := body.(string); isText {
		content = []byte(text)
	} else if body != nil {
		content, _ = json.Marshal(body) // callers bring only plain data
	}
	request, err := http.NewRequestWithContext(ctx, method, "http://"+c.Address+Prefix+path, bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request) // never through a proxy
	if err != nil {
		return nil, err
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response.Body, nil
	}
	problem := &Problem{Status: response.StatusCode}
	if json.NewDecoder(io.LimitReader(response.Body, maxBody)).Decode(problem) != nil || problem.Message == "" {
		problem.Message = fmt.Sprintf("%s answers %s; is that the control API of netx-sim?", c.Address, response.Status)
	}
	_ = response.Body.Close()
	return nil, problem
}
