package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/sim/journal"
)

func (c *ctl) journalCommands() []*cobra.Command {
	var follow bool
	list := ctlCommand("journal [KEY=VALUE]...", "Show the entries that pass a filter", "journal last=20\njournal --follow kind=answer station=2", cobra.ArbitraryArgs,
		func(cmd *cobra.Command, words []string) error {
			query, err := queryOf(words)
			if err != nil {
				return err
			}
			if follow {
				return c.follow(cmd, "/journal/stream?"+query.Encode())
			}
			return ask(c, cmd, http.MethodGet, "/journal?"+query.Encode(), nil, showEntries)
		})
	list.Flags().BoolVarP(&follow, "follow", "f", false, "go on with new entries until stopped")
	return []*cobra.Command{list, ctlCommand("wait [KEY=VALUE]...", "Wait until the journal has entries that pass a filter",
		"wait op=write address=DB1.DBW0\nwait kind=fault count=3 timeout=1m", cobra.ArbitraryArgs, func(cmd *cobra.Command, words []string) error {
			query, err := queryOf(words)
			if err != nil {
				return err
			}
			return ask(c, cmd, http.MethodGet, "/journal/wait?"+query.Encode(), nil, showEntries)
		})}
}

func entryLine(e journal.Entry) string {
	return fmt.Sprintf("%6d %s %s", e.Seq, e.Time.Format(time.TimeOnly+".000"), e)
}

func showEntries(t table, entries []journal.Entry) {
	for _, e := range entries {
		t.row(entryLine(e))
	}
}

func (c *ctl) follow(cmd *cobra.Command, path string) error {
	stream, err := c.open(cmd, http.MethodGet, path, nil)
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	for decoder, out := json.NewDecoder(stream), cmd.OutOrStdout(); err == nil; {
		var e journal.Entry
		if err = decoder.Decode(&e); err == nil && c.json {
			err = json.NewEncoder(out).Encode(e)
		} else if err == nil {
			_, err = fmt.Fprintln(out, entryLine(e))
		}
	}
	switch {
	case cmd.Context().Err() != nil:
		return nil //nolint:nilerr // the user has stopped it
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the daemon has ended")
	}
	return err
}
