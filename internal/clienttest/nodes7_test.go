package clienttest

import (
	"fmt"
	"testing"
)

func TestNodeS7ReadsWhatNetlinkWrote(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "nodes7", plant)
	n.expect(`read('DB1,INT0', 'DB1,REAL4', 'M10.3', 'M10.4', 'IB1')`, `[1234, 21.5, true, false, 17]`)
	// It multiplies the number of a counter or timer by 8, and does not decode BCD.
	n.expect(`read('C0', 'T0')`, fmt.Sprintf(`[%d, %d]`, 0x0007, 0x2127))

	g.write("DB1.DBB20", "fffe  fffe7960  c2f70000  08 04 70756d70")
	g.write("QB3", "a5")
	n.expect(`read('DB1,INT20', 'DB1,DINT22', 'DB1,REAL26', 'DB1,S30.8', 'QB3', 'Q3.0.4')`,
		`[-2, -100000, -123.5, "pump", 165, [true, false, true, false]]`)
}

func TestNetlinkReadsWhatNodeS7Wrote(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "nodes7", plant)
	n.expect(`write({'M10.0': true, 'MB20': 200, 'DB1,BYTE9.3': [1, 2, 3], 'DB1,INT12': -2, 'DB1,REAL14': -123.5,
		'DB1,S30.5': 'pump', 'Q1.7': true})`, `true`)
	g.holds("MB10", "09")
	g.holds("MB20", "c8 00")
	g.holds("DB1.DBB8", "00 010203 fffe c2f70000 00")
	g.holds("DB1.DBB30", "05 04 70756d70")
	g.holds("QB1", "80")

	n.expect(`write({C0: 0x0456, T0: 0x1050})`, `true`)
	g.holds("C0", "0456 0000")
	g.holds("T0", "1050 0000")
}

func TestNodeS7KeepsToThePDUSize(t *testing.T) {
	t.Parallel()
	for _, size := range []int{112, 240, 960} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			n, g := connected(t, "nodes7", plant+fmt.Sprint("pdu_size = ", size))
			n.expect(`[plc.maxPDU, plc.maxParallel]`, fmt.Sprintf(`[%d, 1]`, size))

			theirs, ours := noise(1, 3000), noise(2, 3000)
			n.expect(`write({'DB10,BYTE0.3000': [...hex('`+theirs+`')]})`, `true`)
			g.holds("DB10.DBB0", theirs+"00")
			g.write("DB10.DBB0", ours)
			n.expect(`read('DB10,BYTE0.3000').then(([bytes]) => Buffer.from(bytes))`, `"`+ours+`"`)

			// These lie too far apart to be merged, so each is an item.
			var scattered string
			for i := range 100 {
				scattered += ours[2*30*i:][:2]
			}
			n.expect(`read(...Array.from({length: 100}, (_, i) => 'DB10,BYTE' + 30 * i)).then(Buffer.from)`, `"`+scattered+`"`)
		})
	}
}

func TestNodeS7CarriesOnAfterAFailedItem(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "nodes7", plant)
	n.expect(`read('DB1,INT0', 'DB2,INT0', 'DB10,INT5000', 'DB10,INT0', 'M10.3')`, `[1234, "BAD 255", "BAD 255", 0, true]`)
	n.expect(`write({'DB2,INT0': 1, 'MW0': 258})`, `false`)
	g.holds("MB0", "0102")
}
