// Package harness runs an ibc-go chain for a driver that speaks JSON lines on standard input and output.
// It is built with `go test -c`, because ibc-go's testing package works only inside a test.
// This file and peer_test.go serve every version of ibc-go. What differs is in each module's version_test.go.
package harness

import (
	"encoding/json"
	"errors"
	"io"
	"maps"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

type handler func(arguments json.RawMessage) any

// command decodes the arguments for one function. Bytes travel as base64, and nanoseconds as strings.
func command[Arguments any](t *testing.T, run func(Arguments) any) handler {
	return func(raw json.RawMessage) any {
		var arguments Arguments
		require.NoError(t, json.Unmarshal(raw, &arguments))
		return run(arguments)
	}
}

// TestServe answers each request with one line, until its input ends or ibc-go fails an assertion.
func TestServe(t *testing.T) {
	peer := &peer{t: t}
	handlers := map[string]handler{
		"start":  command(t, peer.start),
		"submit": command(t, peer.submit),
		"header": command(t, peer.header),
		"prove":  command(t, peer.prove),
		"query":  command(t, peer.query),
	}
	maps.Copy(handlers, versionCommands(t, peer))
	requests, answers := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var request struct {
			Command   string
			Arguments json.RawMessage
		}
		err := requests.Decode(&request)
		if errors.Is(err, io.EOF) {
			return
		}
		require.NoError(t, err)
		require.Contains(t, handlers, request.Command)
		require.NoError(t, answers.Encode(map[string]any{"answer": handlers[request.Command](request.Arguments)}))
	}
}
