package scenario

import (
	_ "embed"
	"io"
	"os"
	"path/filepath"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

//go:embed demo.toml
var demoFile string

// Load reads a scenario file and the dumps that it names, and checks all of it.
// It returns the scenario as written; [Scenario.Resolve] fills in the rest.
func Load(path string) (*Scenario, error) {
	data, err := readAtMost(path, tomlfile.MaxSize+1)
	if err != nil {
		return nil, err
	}
	return parse(path, data, func(s *Scenario, r *tomlfile.Report) {
		readDumps(s.PLCs, filepath.Dir(path), r)
	})
}

// Parse is [Load] for a scenario that is already in memory; name stands in its
// errors. It opens no file and refuses the key load, so data may come from the
// network.
func Parse(name string, data []byte) (*Scenario, error) {
	return parse(name, data, func(*Scenario, *tomlfile.Report) {})
}

// Demo returns a new copy of the built-in scenario: a Netlink named gw1 and a
// running PLC at station 2, with fixed values in DB1 and moving ones in DB10.
func Demo() *Scenario {
	s, err := Parse("demo.toml", []byte(demoFile))
	if err != nil {
		panic(err)
	}
	return s
}

func parse(name string, data []byte, complete func(*Scenario, *tomlfile.Report)) (*Scenario, error) {
	doc, err := tomlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	report := tomlfile.NewReport(doc)
	if format, _ := doc.Value("format").(int64); tooNew(format, report) {
		return nil, report.Err()
	}
	s := &Scenario{}
	report.Decode(s)
	complete(s, report)
	resolved, err := s.resolve(report)
	if err != nil {
		return nil, err
	}
	s.Steps = resolved.Steps // with their lines
	return s, nil
}

func readAtMost(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, limit))
}
