package clienttest

import (
	"encoding/xml"
	"net"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestNmapIdentifiesTheCPU(t *testing.T) {
	t.Parallel()
	nmap := testkit.Program(t, "nmap")
	host, port, err := net.SplitHostPort(testkit.Serve(t, plant+identity).Devices[0].S7)
	must(t, err)
	// The + runs the script on another port than 102.
	report := testkit.Output(t, nmap, "-n", "-Pn", "-sT", "-p", port, "--script", "+s7-info", "-oX", "-", host)

	var scan struct {
		Facts []struct {
			Key   string `xml:"key,attr"`
			Value string `xml:",chardata"`
		} `xml:"host>ports>port>script>elem"`
	}
	must(t, xml.Unmarshal([]byte(report), &scan))
	got := map[string]string{}
	for _, fact := range scan.Facts {
		got[fact.Key] = strings.TrimSpace(fact.Value)
	}
	want := map[string]string{
		"Module": "6ES7 315-2AG10-0AB0", "Basic Hardware": "6ES7 315-2AG10-0AB0", "Version": "2.6.9",
		"System Name": "Line 4", "Module Type": "Press CPU", "Plant Identification": "Hall B",
		"Serial Number": "S C-0042", "Copyright": "Original Siemens Equipment",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s\n%s", diff, report)
	}
}
