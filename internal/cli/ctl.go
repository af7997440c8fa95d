package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// ctl is the control API on the command line.
type ctl struct {
	client control.Client
	json   bool
}

func newCtl() *cobra.Command {
	c := &ctl{}
	cmd := &cobra.Command{
		Use:   "ctl",
		Short: "Look into a running daemon, and change it",
		Example: `  netx-sim ctl devices
  netx-sim ctl fault add match.op=read count=1 error=CON_TO
  netx-sim ctl do plc.stop
  netx-sim ctl journal --follow kind=answer`,
		Args: cobra.NoArgs,
		RunE: needsSubcommand,
	}
	flags := cmd.PersistentFlags()
	flags.StringVar(&c.client.Address, "control", environment("NETX_SIM_CONTROL", "127.0.0.1"), "the daemon's `HOST[:PORT]`, also taken from NETX_SIM_CONTROL")
	flags.StringVar(&c.client.Token, "token", "", "the daemon's `TOKEN`, also taken from NETX_SIM_TOKEN")
	flags.BoolVar(&c.json, "json", false, "print the daemon's JSON")
	cmd.AddCommand(c.lookCommands()...)
	cmd.AddCommand(c.changeCommands()...)
	cmd.AddCommand(c.journalCommands()...)
	return cmd
}

func ctlCommand(use, short, example string, args cobra.PositionalArgs, run func(*cobra.Command, []string) error) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Example: "  netx-sim ctl " + strings.ReplaceAll(example, "\n", "\n  netx-sim ctl "), Args: args, RunE: runs(run)}
}

func (c *ctl) open(cmd *cobra.Command, method, path string, body any) (io.ReadCloser, error) {
	client := control.Client{
		Address: withPort(strings.TrimSuffix(strings.TrimPrefix(c.client.Address, "http://"), "/"), defaultControlPort),
		Token:   cmp.Or(c.client.Token, os.Getenv("NETX_SIM_TOKEN")),
	}
	answer, err := client.Open(cmd.Context(), method, path, body)
	switch problem, refused := errors.AsType[*control.Problem](err); {
	case err == nil:
		return answer, nil
	case !refused:
		return nil, fmt.Errorf("%w\nIs 'netx-sim serve' running? --control names another daemon", err)
	case problem.Status == http.StatusUnauthorized:
		return nil, errors.New("the daemon wants its token; give it with --token or NETX_SIM_TOKEN")
	case problem.Status == http.StatusBadRequest:
		return nil, badInput(err)
	}
	return nil, err
}

func (c *ctl) fetch(cmd *cobra.Command, method, path string, body any) ([]byte, error) {
	answer, err := c.open(cmd, method, path, body)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(answer)
	return content, errors.Join(err, answer.Close())
}

// ask prints the answer as JSON, or else through show.
func ask[T any](c *ctl, cmd *cobra.Command, method, path string, body any, show func(table, T)) error {
	content, err := c.fetch(cmd, method, path, body)
	if err != nil {
		return err
	}
	if len(content) == 0 {
		content = []byte("{}")
	}
	if c.json {
		return printJSON(cmd.OutOrStdout(), json.RawMessage(content))
	}
	var answer T
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.UseNumber()
	if err := decoder.Decode(&answer); err != nil {
		return err
	}
	t := newTable(cmd.OutOrStdout())
	show(t, answer)
	return t.Flush()
}

func nothing(table, any) {}

// keysOf reads KEY=VALUE words as the keys of T. One word that is a JSON object will do too.
func keysOf[T any](words []string) (tree map[string]any, err error) {
	tree = map[string]any{}
	for _, word := range words {
		switch key, value, ok := strings.Cut(word, "="); {
		case strings.HasPrefix(word, "{"):
			decoder := json.NewDecoder(strings.NewReader(word))
			decoder.UseNumber()
			err = decoder.Decode(&tree)
		case !ok:
			err = fmt.Errorf("%q is not KEY=VALUE", word)
		default:
			err = tomlfile.Assign(tree, reflect.TypeFor[T](), key, value)
		}
		if err != nil {
			return nil, badInput(err)
		}
	}
	return tree, nil
}

func queryOf(words []string) (url.Values, error) {
	query := url.Values{}
	for _, word := range words {
		key, value, ok := strings.Cut(word, "=")
		if !ok {
			return nil, badInputf("%q is not KEY=VALUE, such as kind=answer", word)
		}
		query.Set(key, value)
	}
	return query, nil
}
