package clienttest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

func TestSnap7ReadsWhatNetlinkWrote(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "node-snap7", plant)
	n.expect(`[plc.DBRead(1, 0, 8), plc.MBRead(10, 1), plc.EBRead(1, 1), plc.CTRead(5, 1), plc.TMRead(3, 1)]`,
		`["04d2000041ac0000", "08", "11", "0123", "0250"]`)

	g.write("DB1.DBB20", "0102030405060708")
	g.write("QB3", "a5")
	g.write("C9", "0999 0001")
	n.expect(`['Byte', 'Word', 'DWord', 'Real'].map((type) => plc.ReadArea(DB, 1, 20, 2, plc['S7WL' + type]))`,
		`["0102", "01020304", "0102030405060708", "0102030405060708"]`)
	n.expect(`readItems(item(Q, 0, 3*8 + 2, 1, 'Bit'), item(DB, 2, 0, 1, 'Byte'), item(DB, 1, 20, 3, 'Byte'),
		item(M, 0, 255, 1, 'Word'), item(C, 0, 9, 2, 'Counter'), item(Q, 0, 3*8 + 1, 1, 'Bit'))`,
		`["01", "errCliItemNotAvailable", "010203", "errCliAddressOutOfRange", "09990001", "00"]`)
}

func TestNetlinkReadsWhatSnap7Wrote(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "node-snap7", plant)
	n.expect(`[plc.ABWrite(2, 2, hex('beef')), plc.CTWrite(7, 2, hex('0456 0789')), plc.TMWrite(9, 1, hex('2127'))]`, `[true, true, true]`)
	g.holds("QB1", "00 beef 00")
	g.holds("C6", "0000 0456 0789 0000")
	g.holds("T9", "2127")

	n.expect(`writeItems(item(M, 0, 10*8, 1, 'Bit', '01'), item(DB, 1, 9, 3, 'Byte', '010203'), item(DB, 2, 0, 1, 'Byte', 'ff'),
		item(DB, 1, 12, 1, 'Word', '0405'), item(DB, 1, 14, 1, 'DWord', '06070809'), item(DB, 1, 18, 1, 'Real', 'c2f70000'))`,
		`["OK", "OK", "errCliItemNotAvailable", "OK", "OK", "OK"]`)
	g.holds("MB10", "09")
	g.holds("DB1.DBB8", "00 010203 0405 06070809 c2f70000 00")
}

func TestSnap7KeepsToThePDUSize(t *testing.T) {
	t.Parallel()
	for offered, agreed := range map[int]int{112: 112, 240: 240, 960: 480} {
		t.Run(fmt.Sprint(offered), func(t *testing.T) {
			n, g := connected(t, "node-snap7", plant+fmt.Sprint("pdu_size = ", offered))
			n.expect(`[plc.PDULength(), plc.GetCpInfo().MaxPduLength]`, fmt.Sprintf(`[%d, %d]`, agreed, offered))
			n.expect(`plc.GetCpuInfo().ModuleTypeName`, `"CPU 317-2 PN/DP"`)

			theirs, ours := noise(1, 4096), noise(2, 4096)
			n.expect(`plc.DBWrite(10, 0, 4096, hex('`+theirs+`'))`, `true`)
			g.holds("DB10.DBB0", theirs)
			g.write("DB10.DBB0", ours)
			n.expect(`plc.DBGet(10)`, `"`+ours+`"`)

			// It does not check the size of the answer to a list of items.
			n.expect(`readItems(item(DB, 10, 0, plc.PDULength() - 18, 'Byte'))`, `["`+ours[:2*(agreed-18)]+`"]`)
			n.expect(`readItems(item(DB, 10, 0, plc.PDULength() - 17, 'Byte'))`, `"errCliSizeOverPDU"`)
		})
	}
}

const identity = `
order_code = "6ES7 315-2AG10-0AB0"
firmware_version = "V2.6.9"
module_type = "CPU 315-2 DP"
module_name = "Press CPU"
station_name = "Line 4"
plant = "Hall B"
copyright = "Original Siemens Equipment"
serial_number = "S C-0042"
`

func TestSnap7IdentifiesTheCPU(t *testing.T) {
	t.Parallel()
	n, _ := connected(t, "node-snap7", "[[device]]\nmpi = { baud = 1500000 }"+plant+identity+"max_connections = 12")
	n.expect(`plc.GetOrderCode()`, `{"Code": "6ES7 315-2AG10-0AB0 ", "V1": 2, "V2": 6, "V3": 9}`)
	n.expect(`plc.GetCpuInfo()`, `{"ModuleTypeName": "CPU 315-2 DP", "SerialNumber": "S C-0042", "ASName": "Line 4",
		"Copyright": "Original Siemens Equipment", "ModuleName": "Press CPU"}`)
	n.expect(`plc.GetCpInfo()`, `{"MaxPduLength": 240, "MaxConnections": 12, "MaxMpiRate": 1500000, "MaxBusRate": 1500000}`)
	n.expect(`plc.GetProtection()`, `{"sch_schal": 1, "sch_par": 0, "sch_rel": 1, "bart_sch": 2, "anl_sch": 0}`)
	n.expect(`plc.ReadSZLList().map((id) => id.toString(16))`, `["0", "11", "1c", "111", "11c", "131", "232", "424"]`)
	n.expect(`why(plc.ReadSZL(0x0092, 0))`, `"errCliItemNotAvailable"`)
	n.expect(`why(plc.SetSessionPassword('secret'))`, `"errCliNoPasswordToSetOrClear"`)
}

func TestSnap7StopsAndStartsTheCPU(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "node-snap7", plant)
	for _, start := range []string{"plc.PlcHotStart()", "plc.PlcColdStart()"} {
		n.expect(`[plc.PlcStop(), plc.PlcStatus(), why(plc.PlcStop())]`, `[true, 4, "errCliAlreadyStop"]`)
		g.isIn(plcmodel.Stop)
		n.expect(fmt.Sprintf(`[%s, plc.PlcStatus(), why(%[1]s)]`, start), `[true, 8, "errCliAlreadyRun"]`)
		g.isIn(plcmodel.Run)
	}
}

func TestSnap7SetsAndReadsTheClock(t *testing.T) {
	t.Parallel()
	n, _ := connected(t, "node-snap7", plant, "--clock", "manual")
	n.expect(`[plc.SetPlcDateTime(new Date('2031-02-28T23:59:58Z')), plc.GetPlcDateTime()]`, `[true, "2031-02-28T23:59:58.000Z"]`)
	n.expect(`why(plc.SetPlcDateTime({year: 2031, month: 1, day: 30, hours: 0, minutes: 0, seconds: 0}))`, `"errCliInvalidValue"`)
}

func TestSnap7ListsBlocks(t *testing.T) {
	t.Parallel()
	var numbers, sizes []string
	for number := 1; number < 2000; number += 10 { // enough for four PDUs
		numbers, sizes = append(numbers, fmt.Sprint(number)), append(sizes, fmt.Sprintf("%d = %d", number, number+1))
	}
	n, g := connected(t, "node-snap7", "[[plc]]\n[plc.db]\n"+strings.Join(sizes, "\n"))
	n.expect(`plc.ListBlocks()`, `{"OBCount": 0, "FBCount": 0, "FCCount": 0, "SFBCount": 0, "SFCCount": 0, "DBCount": 200, "SDBCount": 0}`)
	n.expect(`plc.ListBlocksOfType(plc.Block_DB)`, "["+strings.Join(numbers, ",")+"]")
	n.expect(`(({BlkType, BlkNumber, BlkLang, MC7Size, CodeDate, Author}) => [BlkType, BlkNumber, BlkLang, MC7Size, CodeDate, Author])
		(plc.GetAgBlockInfo(plc.Block_DB, 301))`, `[10, 301, 5, 302, "2000/01/01", "netx-sim"]`)
	n.expect(`[why(plc.GetAgBlockInfo(plc.Block_DB, 2)), why(plc.ListBlocksOfType(plc.Block_OB)), why(plc.Upload(plc.Block_DB, 1, 100))]`,
		`["errCliItemNotAvailable", "errCliItemNotAvailable", "errCliFunNotAvailable"]`)
	n.expect(`plc.DBFill(301, 0x5a)`, `true`)
	g.holds("DB301.DBB0", strings.Repeat("5a", 302))
}

func TestSnap7MeetsWriteProtection(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "node-snap7", plant+"write_protected = true")
	n.expect(`[why(plc.DBWrite(1, 0, 1, hex('ff'))), why(plc.PlcStop()), why(plc.SetPlcSystemDateTime())]`,
		`["errCliFunctionRefused", "errCliCannotStopPLC", "errCliNeedPassword"]`)
	n.expect(`[plc.DBRead(1, 0, 2), plc.GetProtection().sch_rel]`, `["04d2", 2]`)
	g.isIn(plcmodel.Run)
}

func TestSnap7ChoosesAStationByRackAndSlot(t *testing.T) {
	t.Parallel()
	n, g := connected(t, "node-snap7", plant+`max_connections = 1
		[[plc]]
		station = 35
		values = { MB10 = 35 }`)
	call := func(rackAndSlot string) string {
		return fmt.Sprintf(`((other) => connect(%s, %s, other) && other.MBRead(10, 1))(new S7Client())`, g.hostAndPort(), rackAndSlot)
	}
	n.expect(call("1, 3"), `"23"`)
	n.expect(call("0, 3"), `false`)
	n.expect(call("0, 2"), `false`) // its one connection is taken
	n.expect(`plc.MBRead(10, 1)`, `"08"`)
}

func TestSnap7WaitsForASlowCPU(t *testing.T) {
	t.Parallel()
	n, _ := connected(t, "node-snap7", "[[device]]\ntiming = 'realistic'"+plant+"response_time = '5ms'")
	n.expect(`[plc.DBWrite(1, 1, 1, hex('aa')), plc.DBRead(1, 0, 2)]`, `[true, "04aa"]`)
}
