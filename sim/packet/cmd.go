package packet

import "fmt"

// Cmd is ulCmd. The constants are the requests.
type Cmd uint32

// Commands of the operating system.
const (
	SystemReset         Cmd = 0x1E00
	ReadSystemInfo      Cmd = 0x1E32
	ReadChannelInfo     Cmd = 0x1E34
	ReadSystemControl   Cmd = 0x1E36
	ReadSystemStatus    Cmd = 0x1E38
	ReadControl         Cmd = 0x1E3A
	AbortUpload         Cmd = 0x1E5E
	StartUpload         Cmd = 0x1E60
	StartDownload       Cmd = 0x1E62
	DownloadData        Cmd = 0x1E64
	AbortDownload       Cmd = 0x1E66
	FileMD5             Cmd = 0x1E68
	DeleteFile          Cmd = 0x1E6A
	UploadData          Cmd = 0x1E6E
	ListFolder          Cmd = 0x1E70
	IdentifyFirmware    Cmd = 0x1EB6
	IdentifyHardware    Cmd = 0x1EB8
	ReadSecurityMemory  Cmd = 0x1EBC
	WriteSecurityMemory Cmd = 0x1EBE
	StartFirmware       Cmd = 0x1EC4
	ReadPerformance     Cmd = 0x1ED4
	RealTimeClock       Cmd = 0x1ED8
	SetMAC              Cmd = 0x1EEE
	ReadLicense         Cmd = 0x1EF4
	ReadHardwareInfo    Cmd = 0x1EF6
	ReadBlockInfo       Cmd = 0x1EF8
	ReadFlags           Cmd = 0x1EFA
	ReadCommonStatus    Cmd = 0x1EFC
	ReadExtendedStatus  Cmd = 0x1EFE
	RunModule           Cmd = 0x4B02
	LoadAndRunModule    Cmd = 0x4B06
)

// Commands that every channel knows.
const (
	GetWatchdogTime       Cmd = 0x2F02
	SetWatchdogTime       Cmd = 0x2F04
	ListSlaves            Cmd = 0x2F08
	ReadSlaveInfo         Cmd = 0x2F0A
	ReadIOInfo            Cmd = 0x2F0C
	RegisterApplication   Cmd = 0x2F10
	UnregisterApplication Cmd = 0x2F12
	DeleteConfiguration   Cmd = 0x2F14
	StartStop             Cmd = 0x2F30
	LockUnlock            Cmd = 0x2F32
	SetHandshake          Cmd = 0x2F34
	ChannelInit           Cmd = 0x2F80
)

// Commands of the MPI stack. Hilscher's own are not public, so these lie in the
// range that it leaves to users. MPIMessage carries one whole Netlink message;
// MPIStationChanged is an indication.
const (
	MPIMessage        Cmd = 0x01000000
	MPIStationChanged Cmd = 0x01000002
)

var kernelCmdNames = map[Cmd]string{
	SystemReset:           "FIRMWARE_RESET",
	ReadSystemInfo:        "SYSTEM_INFORMATION_BLOCK",
	ReadChannelInfo:       "CHANNEL_INFORMATION_BLOCK",
	ReadSystemControl:     "SYSTEM_CONTROL_BLOCK",
	ReadSystemStatus:      "SYSTEM_STATUS_BLOCK",
	ReadControl:           "CONTROL_BLOCK",
	AbortUpload:           "FILE_UPLOAD_ABORT",
	StartUpload:           "FILE_UPLOAD",
	StartDownload:         "FILE_DOWNLOAD",
	DownloadData:          "FILE_DOWNLOAD_DATA",
	AbortDownload:         "FILE_DOWNLOAD_ABORT",
	FileMD5:               "FILE_GET_MD5",
	DeleteFile:            "FILE_DELETE",
	UploadData:            "FILE_UPLOAD_DATA",
	ListFolder:            "DIR_LIST",
	IdentifyFirmware:      "FIRMWARE_IDENTIFY",
	IdentifyHardware:      "HW_IDENTIFY",
	ReadSecurityMemory:    "SECURITY_EEPROM_READ",
	WriteSecurityMemory:   "SECURITY_EEPROM_WRITE",
	StartFirmware:         "CHANNEL_INSTANTIATE",
	ReadPerformance:       "GET_PERF_COUNTERS",
	RealTimeClock:         "TIME_COMMAND",
	SetMAC:                "SET_MAC_ADDR",
	ReadLicense:           "HW_LICENSE_INFO",
	ReadHardwareInfo:      "HW_HARDWARE_INFO",
	ReadBlockInfo:         "DPM_GET_BLOCK_INFO",
	ReadFlags:             "DPM_GET_COMFLAG_INFO",
	ReadCommonStatus:      "DPM_GET_COMMON_STATE",
	ReadExtendedStatus:    "DPM_GET_EXTENDED_STATE",
	RunModule:             "MODLOAD_RUN_MODULE",
	LoadAndRunModule:      "MODLOAD_LOAD_AND_RUN_MODULE",
	GetWatchdogTime:       "GET_WATCHDOG_TIME",
	SetWatchdogTime:       "SET_WATCHDOG_TIME",
	ListSlaves:            "GET_SLAVE_HANDLE",
	ReadSlaveInfo:         "GET_SLAVE_CONN_INFO",
	ReadIOInfo:            "GET_DPM_IO_INFO",
	RegisterApplication:   "REGISTER_APP",
	UnregisterApplication: "UNREGISTER_APP",
	DeleteConfiguration:   "DELETE_CONFIG",
	StartStop:             "START_STOP_COMM",
	LockUnlock:            "LOCK_UNLOCK_CONFIG",
	SetHandshake:          "SET_HANDSHAKE_CONFIG",
	ChannelInit:           "CHANNEL_INIT",
	MPIMessage:            "MPI_MESSAGE",
	MPIStationChanged:     "MPI_STATION_CHANGED",
}

// IsAnswer reports whether c is a confirmation or a response.
func (c Cmd) IsAnswer() bool { return c&1 != 0 }

// IsSystem reports whether c lies in the ranges of the operating system.
func (c Cmd) IsSystem() bool { return c>>8 == SystemReset>>8 || c>>8 == RunModule>>8 }

// Answer returns the command that answers c.
func (c Cmd) Answer() Cmd { return c | 1 }

// String returns the vendor's name without RCX_ and _REQ or _CNF, the same for a
// request and its answer, or else the number.
func (c Cmd) String() string {
	if name, known := cmdNames[c&^1]; known {
		return name
	}
	return fmt.Sprintf("0x%08X", uint32(c))
}
