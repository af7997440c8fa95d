package scenario

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func TestModbusDefaults(t *testing.T) {
	s, err := Parse("plant.toml", []byte(`
[[modbus_node]]
registers = { 20000 = -1 }
[[modbus_node]]
name = "node1"
ip = "192.168.10.1"
`))
	if err == nil {
		s, err = s.Resolve()
	}
	if err != nil {
		t.Fatal(err)
	}
	if n := s.ModbusNodes[0]; n.Name != "node2" || n.IP != "192.168.10.2" || *n.Sizes.Registers != 20000 || *n.Sizes.Coils != 10000 {
		t.Errorf("got %+v", n)
	}
	if again, err := s.Resolve(); err != nil || !reflect.DeepEqual(again.ModbusNodes, s.ModbusNodes) {
		t.Errorf("resolving again gives %+v, %v", again, err)
	}
}

func TestModbusMistakes(t *testing.T) {
	const (
		node    = "[[modbus_node]]\n"
		channel = "[[device]]\nname = \"gw\"\n[[device.channel]]\n[device.channel.modbus]\n"
		peer    = `{ ip = "10.0.0.9", tcp = "127.0.0.1:5020" }`
		mail    = channel + "mail.server = \"127.0.0.1:25\"\nmail.header = "
	)
	for text, want := range map[string]string{
		node + `registers = { 0 = 1 }`:                                    ":2: registers has the number 0",
		node + `registers = { 1 = 65536 }`:                                "-32768 to 65535",
		node + `coils = { 65537 = true }`:                                 "the node has 1 to 65536",
		node + "inputs = { 9 = true }\nsizes.inputs = 8":                  "the node has 1 to 8",
		node + `name = "a b"`:                                             "is not plain",
		node + "name = \"a\"\n" + node + `name = "A"`:                     ":4: the name a is taken",
		channel + node + `name = "GW"`:                                    "taken by a device",
		node + `ip = "224.0.0.1"`:                                         "address of one host",
		node + "symax_drop = 1\n" + node + "symax_drop = 1":               "the drop 1 is taken",
		node + "plus_route = [1]\n" + node + "plus_route = [1]":           "the route [1] is taken",
		node + "plus_route = [1]\n" + node + "plus_route = [1, 2]":        "both a node and a bridge",
		node + "plus_route = [1, 2]\n" + node + "plus_route = [1]":        "both a node and a bridge",
		node + "plus_route = [65]":                                        "1 to 64",
		node + "global_data = [1]":                                        "plus_route of one address",
		channel + "plus.address = 3\n" + node + "plus_route = [3, 1]":     "address 3 is taken",
		channel + "plus.slot = 3":                                         "needs an address",
		channel + "ethernet_slot = 17":                                    "1 to 16, or 0xFE",
		channel + "ethernet_slot = 3\nsymax_slot = 3":                     "slot 3 holds",
		channel + "symax_slot = 3\nplus = { address = 1, slot = 3 }":      "slot 3 holds",
		channel + "server_sockets = 17":                                   "0 to 16",
		channel + `peer = [{ ip = "10.0.0.9", tcp = "localhost:5020" }]`:  "an IP address and a port",
		channel + "peer = [" + peer + "," + peer + "]":                    "taken by another peer",
		channel + "peer = [" + peer + "]\n" + node + `ip = "10.0.0.9"`:    `that of the modbus_node "node1"`,
		channel + `mail.user = "plc"`:                                     `server is ""`,
		mail + `[{ from = "a@plant.example" }]`:                           "needs a recipient",
		mail + `[{ from = "a\r\nb@plant.example", to = ["a@b.example"]}]`: "no plain mail address",
	} {
		if _, err := Parse("plant.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant  %s", text, err, want)
		}
	}
}

func TestExamplesOfTheModbusPageLoad(t *testing.T) {
	page, err := os.ReadFile("../../docs/modbus.md")
	examples := regexp.MustCompile("(?s)```toml\r?\n(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) == 0 {
		t.Fatalf("no examples found: %v", err)
	}
	for _, example := range examples {
		if _, err := Parse("modbus.md", example[1]); err != nil {
			t.Error(err)
		}
	}
}
