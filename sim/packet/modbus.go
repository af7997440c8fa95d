package packet

// Commands of Hilscher's Open Modbus/TCP stack. ModbusReceive and ModbusConnection are indications.
const (
	ModbusRegister   Cmd = 0x3F02
	ModbusWarmStart  Cmd = 0x3F04
	ModbusReceive    Cmd = 0x3F06
	ModbusSend       Cmd = 0x3F08
	ModbusUnregister Cmd = 0x3F14
	ModbusStartStop  Cmd = 0x3F16
	ModbusConfigure  Cmd = 0x3F18
	ModbusConnection Cmd = 0x3F1A
)

// MSTRScan is one cycle of an MBP_MSTR block. It is ours, in the range left to users.
const MSTRScan Cmd = 0x01000502

// Status codes of the Open Modbus/TCP stack, from OmbOmbTask_error.h.
const (
	ModbusBadFlags          Status = 0xC0600012
	ModbusBadServerSockets  Status = 0xC0600034
	ModbusBadAnswerTimeout  Status = 0xC0600035
	ModbusBadOpenTime       Status = 0xC0600036
	ModbusBadMode           Status = 0xC0600037
	ModbusBadSendTimeout    Status = 0xC0600038
	ModbusBadConnectTimeout Status = 0xC0600039
	ModbusBadCloseTimeout   Status = 0xC060003A
	ModbusBadSwap           Status = 0xC060003B
	ModbusTCPFailed         Status = 0xC0600070
	ModbusException         Status = 0xC0600074
	ModbusNoSocket          Status = 0xC0600075
	ModbusTimeout           Status = 0xC0600077
	ModbusClosed            Status = 0xC0600078
	ModbusBadIP             Status = 0xC06000A1
	ModbusBadCount          Status = 0xC06000A5
	ModbusBadFunction       Status = 0xC06000A7
	ModbusAlreadyRegistered Status = 0xC0600109
	ModbusNotRegistered     Status = 0xC060010A
	ModbusBadStartMode      Status = 0xC060010B
	ModbusNoStateChange     Status = 0xC060010C
	ModbusNotInIOMode       Status = 0xC060010D
	ModbusNotRunning        Status = 0xC060010E
	ModbusBadHeader         Status = 0xC060010F
	ModbusBadUnit           Status = 0xC0600110
	ModbusBadFrameLength    Status = 0xC0600112
	ModbusBadByteCount      Status = 0xC0600113
	ModbusBadValue          Status = 0xC0600116
	ModbusBadAddress        Status = 0xC0600117
	ModbusBadRange          Status = 0xC0600118
	ModbusTooManyRegisters  Status = 0xC060011A
	ModbusTooManyCoils      Status = 0xC060011B
)

var modbusCmdNames = map[Cmd]string{
	ModbusRegister:   "OMB_REGISTER_AP",
	ModbusWarmStart:  "OMB_WARMSTART",
	ModbusReceive:    "OMB_RECEIVE",
	ModbusSend:       "OMB_SEND",
	ModbusUnregister: "OMB_UNREGISTER_AP",
	ModbusStartStop:  "OMB_START_STOP",
	ModbusConfigure:  "OMB_SET_CONFIGURATION",
	ModbusConnection: "OMB_CONNECTION",
	MSTRScan:         "MSTR_SCAN",
}

var modbusStatusNames = map[Status]string{
	ModbusBadFlags:          "OMB_FLAGS_VALUE",
	ModbusBadServerSockets:  "OMB_SERVER_CONNECT_VALUE",
	ModbusBadAnswerTimeout:  "OMB_ANSWER_TIMEOUT_VALUE",
	ModbusBadOpenTime:       "OMB_OPEN_TIMEOUT_VALUE",
	ModbusBadMode:           "OMB_MODE_VALUE",
	ModbusBadSendTimeout:    "OMB_SEND_TIMEOUT_VALUE",
	ModbusBadConnectTimeout: "OMB_CONNECT_TIMEOUT_VALUE",
	ModbusBadCloseTimeout:   "OMB_CLOSE_TIMEOUT_VALUE",
	ModbusBadSwap:           "OMB_SWAB_VALUE",
	ModbusTCPFailed:         "OMB_ERR_ANSWER",
	ModbusException:         "OMB_ERR_MODBUS",
	ModbusNoSocket:          "OMB_ERR_NO_SOCKET",
	ModbusTimeout:           "OMB_ERR_TIMEOUT",
	ModbusClosed:            "OMB_ERR_UNEXPECTED_CLOSE",
	ModbusBadIP:             "OMB_DEVICE_ADR",
	ModbusBadCount:          "OMB_DATA_CNT",
	ModbusBadFunction:       "OMB_FUNCTION",
	ModbusAlreadyRegistered: "OMB_AP_ALREADY_REGISTERED",
	ModbusNotRegistered:     "OMB_AP_NOT_REGISTERED",
	ModbusBadStartMode:      "OMB_START_STOP_MODE",
	ModbusNoStateChange:     "OMB_START_STOP_STATE_CHANGE",
	ModbusNotInIOMode:       "OMB_IO_MODE_COMMAND_INVALID",
	ModbusNotRunning:        "OMB_STATE_NOT_RUNNING",
	ModbusBadHeader:         "OMB_MBAP_HEADER",
	ModbusBadUnit:           "OMB_UNIT_ID",
	ModbusBadFrameLength:    "OMB_MBAP_LENGTH",
	ModbusBadByteCount:      "OMB_PDU_BYTE_COUNT",
	ModbusBadValue:          "OMB_PDU_VALUE",
	ModbusBadAddress:        "OMB_DATA_ADR",
	ModbusBadRange:          "OMB_DATA_ADR_CNT",
	ModbusTooManyRegisters:  "OMB_MAX_REGS_CNT",
	ModbusTooManyCoils:      "OMB_MAX_COILS_CNT",
}
