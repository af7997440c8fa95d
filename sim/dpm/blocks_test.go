package dpm_test

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/dpm"
)

// describe lists a block's named fields as "offset name size", and then its end.
func describe(block any, offset int) string {
	var parts []string
	for field := range reflect.TypeOf(block).Fields() {
		size := binary.Size(reflect.Zero(field.Type).Interface())
		if name := field.Tag.Get("netx"); name != "" {
			parts = append(parts, fmt.Sprintf("%X %s %d", offset, name, size))
		}
		offset += size
	}
	return fmt.Sprintf("%s, end %X", strings.Join(parts, ", "), offset)
}

func TestBlocksMatchTheManualsTables(t *testing.T) {
	for _, table := range []struct {
		name  string
		block any
		start int
		want  string
	}{
		{"10", dpm.SystemInfo{}, dpm.SystemInfoOffset, `0 abCookie 4, 4 ulDpmTotalSize 4, 8 ulDeviceNumber 4,
			C ulSerialNumber 4, 10 ausHwOptions 8, 18 usManufacturer 2, 1A usProductionDate 2, 1C ulLicenseFlags1 4,
			20 ulLicenseFlags2 4, 24 usNetxLicenseID 2, 26 usNetxLicenseFlags 2, 28 usDeviceClass 2,
			2A bHwRevision 1, 2B bHwCompatibility 1, 2C bDevIdNumber 1, end 30`},
		{"20", dpm.ChannelTable{}, dpm.ChannelTableOffset, `30 tSystem 16, 40 tHandshake 16, 50 tCom 64, 90 tApp 32, end B0`},
		{"20, system", dpm.SystemEntry{}, 0x30, `30 bChannelType 1, 32 bSizePositionOfHandshake 1, 33 bNumberOfBlocks 1,
			34 ulSizeOfChannel 4, 38 usSizeOfMailbox 2, 3A usMailboxStartOffset 2, end 40`},
		{"20, channel", dpm.ChannelEntry{}, 0x50, `50 bChannelType 1, 51 bChannelId 1, 52 bSizePositionOfHandshake 1,
			53 bNumberOfBlocks 1, 54 ulSizeOfChannel 4, 58 usCommunicationClass 2, 5A usProtocolClass 2,
			5C usConformanceClass 2, end 60`},
		{"30", dpm.SystemControl{}, dpm.SystemControlOffset, `B8 ulSystemCommandCOS 4, BC ulSystemControl 4, end C0`},
		{"31", dpm.SystemStatus{}, dpm.SystemStatusOffset, `C0 ulSystemCOS 4, C4 ulSystemStatus 4, C8 ulSystemError 4,
			CC ulBootError 4, D0 ulTimeSinceStart 4, D4 usCpuLoad 2, D8 ulHWFeatures 4, end 100`},
		{"44", dpm.Control{}, 0x08, `8 ulApplicationCOS 4, C ulDeviceWatchdog 4, end 10`},
		{"47", dpm.CommonStatus{}, 0x10, `10 ulCommunicationCOS 4, 14 ulCommunicationState 4, 18 ulCommunicationError 4,
			1C usVersion 2, 1E usWatchdogTime 2, 20 bPDInHskMode 1, 21 bPDInSource 1, 22 bPDOutHskMode 1,
			23 bPDOutSource 1, 24 ulHostWatchdog 4, 28 ulErrorCount 4, 2C bErrorLogInd 1, 2D bErrorPDInCnt 1,
			2E bErrorPDOutCnt 1, 2F bErrorSyncCnt 1, 30 bSyncHskMode 1, 31 bSyncSource 1, 38 tMasterStatusBlock 24, end 50`},
		{"53", dpm.MasterStatus{}, 0x38, `38 ulSlaveState 4, 3C ulSlaveErrLogInd 4, 40 ulNumOfConfigSlaves 4,
			44 ulNumOfActiveSlaves 4, 48 ulNumOfDiagSlaves 4, end 50`},
		{"55", dpm.ExtendedStatus{}, 0x50, `50 abExtendedStatus 172, FF bNumStateStruct 1, 100 atStateStruct 256, end 200`},
		{"56", dpm.StatusField{}, 0x100, `100 bStateArea 1, 101 bStateTypeID 1, 102 usNumOfStateEntries 2,
			104 ulStateOffset 4, end 108`},
	} {
		want := strings.Join(strings.Fields(table.want), " ")
		if got := describe(table.block, table.start); got != want {
			t.Errorf("table %s:\n got %s\nwant %s", table.name, got, want)
		}
	}
}

func TestSystemErrorsAreTable97(t *testing.T) {
	for text, want := range map[string]dpm.SystemError{
		"RCX_SYS_RAM_NOT_FOUND": 0x01, "flash_test": 0x08, "Secure_EEPROM": 0x0D, "MEM_ALLOC": 0x12, "0x13": 0x13, "15": 0x0F,
	} {
		if got, err := dpm.ParseSystemError(text); got != want || err != nil {
			t.Errorf("%q gave %d, %v; want %d", text, got, err, want)
		}
	}
	if _, err := dpm.ParseSystemError("RAM"); err == nil || !strings.Contains(err.Error(), "RAM_TEST") {
		t.Errorf("an unknown name must list the known ones, got %v", err)
	}
}
