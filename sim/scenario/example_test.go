package scenario_test

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/scenario"
)

func ExampleScenario_Resolve() {
	s := &scenario.Scenario{
		Devices: []scenario.Device{{Name: "press", Count: 2}},
		PLCs:    []scenario.PLC{{DB: map[int]int{1: 256}}},
	}
	resolved, err := s.Resolve()
	if err != nil {
		fmt.Println(err)
		return
	}
	for i, d := range resolved.Devices {
		fmt.Println(d.Name, *d.Serial, d.MAC, d.IP, "PLC at", *resolved.PLCs[i].Station)
	}
	// Output:
	// press1 20001 00:02:A2:20:00:01 127.0.0.1 PLC at 2
	// press2 20002 00:02:A2:20:00:02 127.0.0.2 PLC at 2
}

func ExampleParse() {
	_, err := scenario.Parse("plant.toml", []byte(`[[plc]]
staton = 3
db = { 1 = 16 }
values = { "DB1.DBW15" = 7 }
`))
	fmt.Println(err)
	// Output:
	// plant.toml:2: unknown key "staton"; did you mean "station"?
	// plant.toml:4: "DB1.DBW15": DB1.DBW15 ends outside DB1, which has 16 bytes; the PLC's key db sets the size
}
