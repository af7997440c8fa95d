package packet

import "fmt"

// Status is ulSta, the result of a request. Any other than OK can stand as an
// error, so that errors.Is finds it in what package host returns.
type Status uint32

// Status codes of table 96 that the device gives.
const (
	OK                  Status = 0x00000000
	Failed              Status = 0xC0000001
	UnknownCommand      Status = 0xC0000004
	UnknownDestination  Status = 0xC0000005
	InvalidLength       Status = 0xC0000007
	InvalidParameter    Status = 0xC0000009
	WatchdogTimeout     Status = 0xC000000C
	InvalidListType     Status = 0xC000000D
	UnknownHandle       Status = 0xC000000E
	OutOfSequence       Status = 0xC000000F
	OutOfMemory         Status = 0xC0000010
	NotConfigured       Status = 0xC0000119
	ConfigurationFault  Status = 0xC0000120
	ConfigLocked        Status = 0xC0000181
	InvalidTransferType Status = 0xC02B0007
	InvalidFileRequest  Status = 0xC02B0008
	InvalidExtension    Status = 0xC02B001F
	SizeOutOfRange      Status = 0xC02B0020
	InvalidChannel      Status = 0xC02B0021
	InvalidFileLength   Status = 0xC02B0022
	NotAllowedNow       Status = 0xC02B0025
	InvalidZone         Status = 0xC02B0026
	NoSecurityMemory    Status = 0xC02B0028
	ZoneDamaged         Status = 0xC02B0029
	ZoneNotWritable     Status = 0xC02B002A
	ZoneWriteFailed     Status = 0xC02B002C
	AccessDenied        Status = 0xC02B002D
	InvalidBlock        Status = 0xC02B0038
	InvalidChecksum     Status = 0xC02B4352
	ZoneNotReadable     Status = 0xC02B4D52
)

// Status codes that the manual lacks, from the headers of Hilscher's driver.
const (
	ResetInProgress      Status = 0xC0000183
	InvalidWatchdogTime  Status = 0xC0000200
	AlreadyRegistered    Status = 0xC0000201
	NotRegistered        Status = 0xC0000202
	Incompatible         Status = 0xC0001151
	WriteFailed          Status = 0xC0001154
	WrongDeviceClass     Status = 0xC0001179
	WrongHardware        Status = 0xC000117A
	WrongHardwareOptions Status = 0xC000117B
	FileNotFound         Status = 0xC0001172
	InvalidFileName      Status = 0xC02B002F
	FileOutOfSequence    Status = 0xC02B0030
	FileEndedEarly       Status = 0xC02B0031
	FileNotBegun         Status = 0xC02B0032
	UnexpectedBlockSize  Status = 0xC02B0033
	HeaderCRCWrong       Status = 0xC02B0034
	HeaderMD5Wrong       Status = 0xC02B0036
	InvalidFileHeader    Status = 0xC02B003A
	NoSpace              Status = 0xC02B4242
	TransferInUse        Status = 0xC02B524C
	NoTransfer           Status = 0xC02B5342
)

var kernelStatusNames = map[Status]string{
	OK:                   "OK",
	Failed:               "FAIL",
	UnknownCommand:       "UNKNOWN_COMMAND",
	UnknownDestination:   "UNKNOWN_DESTINATION",
	InvalidLength:        "INVALID_PACKET_LEN",
	InvalidParameter:     "INVALID_PARAMETER",
	WatchdogTimeout:      "WATCHDOG_TIMEOUT",
	InvalidListType:      "INVALID_LIST_TYPE",
	UnknownHandle:        "UNKNOWN_HANDLE",
	OutOfSequence:        "PACKET_OUT_OF_SEQ",
	OutOfMemory:          "PACKET_OUT_OF_MEMORY",
	NotConfigured:        "NOT_CONFIGURED",
	ConfigurationFault:   "CONFIGURATION_FAULT",
	ConfigLocked:         "CONFIG_LOCKED",
	InvalidTransferType:  "FILE_XFR_TYPE_INVALID",
	InvalidFileRequest:   "FILE_REQUEST_INCORRECT",
	InvalidExtension:     "INVALID_EXT",
	SizeOutOfRange:       "SIZE_OUT_OF_RANGE",
	InvalidChannel:       "INVALID_CHANNEL",
	InvalidFileLength:    "INVALID_FILE_LEN",
	NotAllowedNow:        "NOT_ALLOWED",
	InvalidZone:          "SEC_INVALID_ZONE",
	NoSecurityMemory:     "SEC_EEPROM_NOT_AVAIL",
	ZoneDamaged:          "SEC_INVALID_CHECKSUM",
	ZoneNotWritable:      "SEC_ZONE_NOT_WRITEABLE",
	ZoneWriteFailed:      "SEC_WRITE_FAILED",
	AccessDenied:         "SEC_ACCESS_DENIED",
	InvalidBlock:         "INVALID_BLOCK",
	InvalidChecksum:      "INVALID_CHECKSUM",
	ZoneNotReadable:      "SEC_ZONE_NOT_READABLE",
	ResetInProgress:      "RESET_IN_PROCESS",
	InvalidWatchdogTime:  "WATCHDOG_TIME_INVALID",
	AlreadyRegistered:    "APPLICATION_ALREADY_REGISTERED",
	NotRegistered:        "NO_APPLICATION_REGISTERED",
	Incompatible:         "INCOMPATIBLE",
	WriteFailed:          "WRITE",
	WrongDeviceClass:     "DEVICE_CLASS_INVALID",
	WrongHardware:        "HW_COMPATIBILITY_INVALID",
	WrongHardwareOptions: "HW_OPTIONS_INVALID",
	FileNotFound:         "FILE_NOT_FOUND",
	InvalidFileName:      "FILE_NAME_INVALID",
	FileOutOfSequence:    "FILE_SEQUENCE_ERROR",
	FileEndedEarly:       "FILE_SEQUENCE_END_ERROR",
	FileNotBegun:         "FILE_SEQUENCE_BEGIN_ERROR",
	UnexpectedBlockSize:  "UNEXPECTED_BLOCK_SIZE",
	HeaderCRCWrong:       "FILE_HEADER_CRC_ERROR",
	HeaderMD5Wrong:       "FILE_HEADER_MD5_CHECKSUM_ERROR",
	InvalidFileHeader:    "FILE_HEADER_INVALID",
	NoSpace:              "NOT_ENOUGH_SPACE_FOR_FILE",
	TransferInUse:        "FILE_TRANSFER_IN_USE",
	NoTransfer:           "FILE_TRANSFER_NOT_ACTIVE",
}

// String returns the code's name, or else its number.
func (s Status) String() string {
	if name, known := statusNames[s]; known {
		return name
	}
	return fmt.Sprintf("0x%08X", uint32(s))
}

// Error returns the code's name and number.
func (s Status) Error() string {
	if name, known := statusNames[s]; known {
		return fmt.Sprintf("%s (0x%08X)", name, uint32(s))
	}
	return s.String()
}
