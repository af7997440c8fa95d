package modbus

import "fmt"

// Exception is a server's refusal. Zero is none.
type Exception uint8

// The exceptions that the models give.
const (
	IllegalFunction Exception = 0x01
	IllegalAddress  Exception = 0x02
	IllegalValue    Exception = 0x03
	DeviceFailure   Exception = 0x04
	DeviceBusy      Exception = 0x06
	Rejected        Exception = 0x07
	TargetSilent    Exception = 0x0B
)

// ExceptionFlag is set in the function code of an exception.
const ExceptionFlag = 0x80

var exceptionNames = map[Exception]string{
	IllegalFunction: "ILLEGAL_FUNCTION",
	IllegalAddress:  "ILLEGAL_DATA_ADDRESS",
	IllegalValue:    "ILLEGAL_DATA_VALUE",
	DeviceFailure:   "SERVER_DEVICE_FAILURE",
	0x05:            "ACKNOWLEDGE",
	DeviceBusy:      "SERVER_DEVICE_BUSY",
	Rejected:        "NEGATIVE_ACKNOWLEDGE",
	0x08:            "MEMORY_PARITY_ERROR",
	0x0A:            "GATEWAY_PATH_UNAVAILABLE",
	TargetSilent:    "GATEWAY_TARGET_FAILED",
}

// Exceptions yields those that have a name.
func Exceptions(yield func(Exception, string) bool) {
	for e, name := range exceptionNames {
		if !yield(e, name) {
			return
		}
	}
}

// Error returns the exception's name, or else its number.
func (e Exception) Error() string {
	if name, known := exceptionNames[e]; known {
		return name
	}
	return fmt.Sprintf("0x%02X", uint8(e))
}

// Append appends the PDU that refuses a function.
func (e Exception) Append(b []byte, f Function) []byte {
	return append(b, byte(f)|ExceptionFlag, byte(e))
}
