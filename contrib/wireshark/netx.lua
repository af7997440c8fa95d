-- Wireshark dissectors for Hilscher's protocols: Netlink messages (TCP 1099), NetIdent
-- (UDP 25383), the transport (TCP 50111), and rcX packets, inside the transport or as
-- netx-sim captures its mailboxes (UDP 50120 to 50124). See docs/wireshark.md.

local mpi_commands = {
  [0x31] = "DB", [0x32] = "OP status", [0x33] = "M", [0x34] = "I/O", [0x35] = "Counter", [0x36] = "Timer", [0x3F] = "Disconnect",
  [0x82] = "FDL send", [0x96] = "Live list", [0x97] = "Activate SAP", [0x9A] = "Deactivate SAP", [0xC2] = "FDL indication",
}
local mpi_results = {
  [0x00] = "CON_OK", [0x01] = "CON_UE", [0x02] = "CON_RR", [0x03] = "CON_RS", [0x11] = "CON_NA", [0x12] = "CON_DS", [0x14] = "CON_LR",
  [0x15] = "CON_IV", [0x30] = "CON_TO", [0x39] = "CON_SE", [0x85] = "REJ_IV", [0x86] = "REJ_PDU", [0x87] = "REJ_OP", [0x88] = "REJ_HW",
  [0x89] = "REJ_MODE",
}
local tasks = { [0] = "system", [3] = "MPI", [7] = "FDL", [255] = "host" }
local functions = { [1] = "read", [2] = "write" }

local requests = {
  [0x1E00] = "FIRMWARE_RESET", [0x1E32] = "SYSTEM_INFORMATION_BLOCK", [0x1E34] = "CHANNEL_INFORMATION_BLOCK",
  [0x1E36] = "SYSTEM_CONTROL_BLOCK", [0x1E38] = "SYSTEM_STATUS_BLOCK", [0x1E3A] = "CONTROL_BLOCK", [0x1E5E] = "FILE_UPLOAD_ABORT",
  [0x1E60] = "FILE_UPLOAD", [0x1E62] = "FILE_DOWNLOAD", [0x1E64] = "FILE_DOWNLOAD_DATA", [0x1E66] = "FILE_DOWNLOAD_ABORT",
  [0x1E68] = "FILE_GET_MD5", [0x1E6A] = "FILE_DELETE", [0x1E6E] = "FILE_UPLOAD_DATA", [0x1E70] = "DIR_LIST", [0x1EB6] = "FIRMWARE_IDENTIFY",
  [0x1EB8] = "HW_IDENTIFY", [0x1EBC] = "SECURITY_EEPROM_READ", [0x1EBE] = "SECURITY_EEPROM_WRITE", [0x1EC4] = "CHANNEL_INSTANTIATE",
  [0x1ED4] = "GET_PERF_COUNTERS", [0x1ED8] = "TIME_COMMAND", [0x1EEE] = "SET_MAC_ADDR", [0x1EF4] = "HW_LICENSE_INFO",
  [0x1EF6] = "HW_HARDWARE_INFO", [0x1EF8] = "DPM_GET_BLOCK_INFO", [0x1EFA] = "DPM_GET_COMFLAG_INFO", [0x1EFC] = "DPM_GET_COMMON_STATE",
  [0x1EFE] = "DPM_GET_EXTENDED_STATE", [0x2F02] = "GET_WATCHDOG_TIME", [0x2F04] = "SET_WATCHDOG_TIME", [0x2F08] = "GET_SLAVE_HANDLE",
  [0x2F0A] = "GET_SLAVE_CONN_INFO", [0x2F0C] = "GET_DPM_IO_INFO", [0x2F10] = "REGISTER_APP", [0x2F12] = "UNREGISTER_APP",
  [0x2F14] = "DELETE_CONFIG", [0x2F30] = "START_STOP_COMM", [0x2F32] = "LOCK_UNLOCK_CONFIG", [0x2F34] = "SET_HANDSHAKE_CONFIG",
  [0x2F80] = "CHANNEL_INIT", [0x3F02] = "OMB_REGISTER_AP", [0x3F04] = "OMB_WARMSTART", [0x3F06] = "OMB_RECEIVE", [0x3F08] = "OMB_SEND",
  [0x3F14] = "OMB_UNREGISTER_AP", [0x3F16] = "OMB_START_STOP", [0x3F18] = "OMB_SET_CONFIGURATION", [0x3F1A] = "OMB_CONNECTION",
  [0x4B02] = "MODLOAD_RUN_MODULE", [0x4B06] = "MODLOAD_LOAD_AND_RUN_MODULE", [0x01000000] = "MPI_MESSAGE",
  [0x01000002] = "MPI_STATION_CHANGED", [0x01000502] = "MSTR_SCAN", [0x01030000] = "SIS_TELEGRAM",
}
local statuses = {
  [0x00000000] = "OK", [0xC0000001] = "FAIL", [0xC0000004] = "UNKNOWN_COMMAND", [0xC0000005] = "UNKNOWN_DESTINATION",
  [0xC0000007] = "INVALID_PACKET_LEN", [0xC0000009] = "INVALID_PARAMETER", [0xC000000C] = "WATCHDOG_TIMEOUT",
  [0xC000000D] = "INVALID_LIST_TYPE", [0xC000000E] = "UNKNOWN_HANDLE", [0xC000000F] = "PACKET_OUT_OF_SEQ",
  [0xC0000010] = "PACKET_OUT_OF_MEMORY", [0xC0000119] = "NOT_CONFIGURED", [0xC0000120] = "CONFIGURATION_FAULT",
  [0xC0000181] = "CONFIG_LOCKED", [0xC0000183] = "RESET_IN_PROCESS", [0xC0000200] = "WATCHDOG_TIME_INVALID",
  [0xC0000201] = "APPLICATION_ALREADY_REGISTERED", [0xC0000202] = "NO_APPLICATION_REGISTERED", [0xC0001151] = "INCOMPATIBLE",
  [0xC0001154] = "WRITE", [0xC0001172] = "FILE_NOT_FOUND", [0xC0001179] = "DEVICE_CLASS_INVALID", [0xC000117A] = "HW_COMPATIBILITY_INVALID",
  [0xC000117B] = "HW_OPTIONS_INVALID", [0xC02B0007] = "FILE_XFR_TYPE_INVALID", [0xC02B0008] = "FILE_REQUEST_INCORRECT",
  [0xC02B001F] = "INVALID_EXT", [0xC02B0020] = "SIZE_OUT_OF_RANGE", [0xC02B0021] = "INVALID_CHANNEL", [0xC02B0022] = "INVALID_FILE_LEN",
  [0xC02B0025] = "NOT_ALLOWED", [0xC02B0026] = "SEC_INVALID_ZONE", [0xC02B0028] = "SEC_EEPROM_NOT_AVAIL",
  [0xC02B0029] = "SEC_INVALID_CHECKSUM", [0xC02B002A] = "SEC_ZONE_NOT_WRITEABLE", [0xC02B002C] = "SEC_WRITE_FAILED",
  [0xC02B002D] = "SEC_ACCESS_DENIED", [0xC02B002F] = "FILE_NAME_INVALID", [0xC02B0030] = "FILE_SEQUENCE_ERROR",
  [0xC02B0031] = "FILE_SEQUENCE_END_ERROR", [0xC02B0032] = "FILE_SEQUENCE_BEGIN_ERROR", [0xC02B0033] = "UNEXPECTED_BLOCK_SIZE",
  [0xC02B0034] = "FILE_HEADER_CRC_ERROR", [0xC02B0036] = "FILE_HEADER_MD5_CHECKSUM_ERROR", [0xC02B0038] = "INVALID_BLOCK",
  [0xC02B003A] = "FILE_HEADER_INVALID", [0xC02B4242] = "NOT_ENOUGH_SPACE_FOR_FILE", [0xC02B4352] = "INVALID_CHECKSUM",
  [0xC02B4D52] = "SEC_ZONE_NOT_READABLE", [0xC02B524C] = "FILE_TRANSFER_IN_USE", [0xC02B5342] = "FILE_TRANSFER_NOT_ACTIVE",
  [0xC0600012] = "OMB_FLAGS_VALUE", [0xC0600034] = "OMB_SERVER_CONNECT_VALUE", [0xC0600035] = "OMB_ANSWER_TIMEOUT_VALUE",
  [0xC0600036] = "OMB_OPEN_TIMEOUT_VALUE", [0xC0600037] = "OMB_MODE_VALUE", [0xC0600038] = "OMB_SEND_TIMEOUT_VALUE",
  [0xC0600039] = "OMB_CONNECT_TIMEOUT_VALUE", [0xC060003A] = "OMB_CLOSE_TIMEOUT_VALUE", [0xC060003B] = "OMB_SWAB_VALUE",
  [0xC0600070] = "OMB_ERR_ANSWER", [0xC0600074] = "OMB_ERR_MODBUS", [0xC0600075] = "OMB_ERR_NO_SOCKET", [0xC0600077] = "OMB_ERR_TIMEOUT",
  [0xC0600078] = "OMB_ERR_UNEXPECTED_CLOSE", [0xC06000A1] = "OMB_DEVICE_ADR", [0xC06000A5] = "OMB_DATA_CNT", [0xC06000A7] = "OMB_FUNCTION",
  [0xC0600109] = "OMB_AP_ALREADY_REGISTERED", [0xC060010A] = "OMB_AP_NOT_REGISTERED", [0xC060010B] = "OMB_START_STOP_MODE",
  [0xC060010C] = "OMB_START_STOP_STATE_CHANGE", [0xC060010D] = "OMB_IO_MODE_COMMAND_INVALID", [0xC060010E] = "OMB_STATE_NOT_RUNNING",
  [0xC060010F] = "OMB_MBAP_HEADER", [0xC0600110] = "OMB_UNIT_ID", [0xC0600112] = "OMB_MBAP_LENGTH", [0xC0600113] = "OMB_PDU_BYTE_COUNT",
  [0xC0600116] = "OMB_PDU_VALUE", [0xC0600117] = "OMB_DATA_ADR", [0xC0600118] = "OMB_DATA_ADR_CNT", [0xC060011A] = "OMB_MAX_REGS_CNT",
  [0xC060011B] = "OMB_MAX_COILS_CNT", [0xC1030001] = "SIS_BAD_COMMAND", [0xC1030002] = "SIS_BUS_OFF", [0xC1030003] = "SIS_TIMEOUT",
  [0xC1030004] = "SIS_BAD_REACTION",
}
local commands = {}
for number, name in pairs(requests) do
  commands[number], commands[number + 1] = name .. "_REQ", name .. "_CNF"
end

local data_types = { [0] = "Query server", [1] = "Query device", [0x100] = "rcX packet", [0x200] = "Marshaller", [0x8000] = "Ack", [0xFFFF] = "Keep-alive" }
local states = {
  [0] = "OK", [0x10] = "Checksum error", [0x11] = "Length incomplete", [0x12] = "Unknown data type", [0x13] = "Unknown device",
  [0x14] = "Unknown channel", [0x15] = "Sequence error", [0x16] = "Buffer overflow", [0x17] = "No resources", [0x20] = "Keep-alive error",
}
local opcodes = { [1] = "Identify", [2] = "Identify reply", [3] = "Set IP", [4] = "Set IP reply" }

-- layout declares a protocol's fields that lie one after the other. Each is
-- { name, size, base or type, value names }. It returns the function that shows them.
local function layout(protocol, fields, big_endian)
  local declared = {}
  for i, f in ipairs(fields) do
    local name = protocol.name:lower() .. "." .. f[1]
    if type(f[3]) == "string" then
      declared[i] = ProtoField[f[3]](name, f[1])
    else
      declared[i] = ProtoField["uint" .. 8 * f[2]](name, f[1], f[3] or base.DEC, f[4])
    end
    protocol.fields[name] = declared[i]
  end
  return function(tree, buffer, offset)
    for i, f in ipairs(fields) do
      local size = f[2] > 0 and f[2] or buffer:len() - offset
      if size == 0 or offset + size > buffer:len() then break end
      if big_endian and not f.little then tree:add(declared[i], buffer(offset, size)) else tree:add_le(declared[i], buffer(offset, size)) end
      offset = offset + size
    end
  end
end

local function named(names, value) return names[value] or string.format("0x%X", value) end

local netlink = Proto("netlink_mpi", "Hilscher Netlink message")
local show_message = layout(netlink, {
  { "rx", 1, base.DEC, tasks }, { "tx", 1, base.DEC, tasks }, { "ln", 1 }, { "nr", 1 },
  { "a", 1, base.HEX, mpi_commands }, { "f", 1, base.HEX, mpi_results }, { "b", 1, base.HEX, mpi_commands }, { "e", 1 },
})
local show_telegram = layout(netlink, {
  { "device_adr", 1 }, { "data_area", 1 }, { "data_adr", 2 }, { "data_idx", 1 }, { "data_cnt", 1 }, { "data_type", 1 },
  { "function", 1, base.DEC, functions }, { "data", 0, "bytes" },
})
local show_fdl = layout(netlink, { { "host_sap", 1, base.HEX }, { "plc_sap", 1, base.HEX }, { "station", 1 } })
local show_body = layout(netlink, { { "body", 0, "bytes" } })

-- Wireshark offers its S7 dissector only as a guess at the data of COTP.
local function show_s7(pdu, packet, root)
  if DissectorTable.try_heuristics then DissectorTable.try_heuristics("cotp", pdu, packet, root) end
end

local function dissect_message(buffer, packet, root)
  local tree = root:add(netlink, buffer())
  local command, answer = buffer(6, 1):uint(), buffer(4, 1):uint()
  local text = named(mpi_commands, command ~= 0 and command or answer)
  local payload = ({ [0x82] = 13, [0xC2] = 15 })[command]
  show_message(tree, buffer, 0)
  if buffer(command ~= 0 and 0 or 1, 1):uint() == 3 and buffer:len() >= 16 then
    show_telegram(tree, buffer, 8)
    text = string.format("%s %s station %d", text, functions[buffer(15, 1):uint()] or "", buffer(8, 1):uint())
  elseif payload and buffer:len() > payload then
    show_fdl(tree, buffer, 8)
    show_body(tree, buffer, payload)
  else
    show_body(tree, buffer, 8)
  end
  packet.cols.info:append(text .. (command == 0 and ": " .. named(mpi_results, buffer(5, 1):uint()) or "") .. " ")
  if payload and buffer:len() > payload + 2 and buffer(payload, 1):uint() == 0xF1 then show_s7(buffer(payload + 2):tvb(), packet, root) end
  return buffer:len()
end

local function begin(packet, name)
  packet.cols.protocol = name
  packet.cols.info = ""
end

function netlink.dissector(buffer, packet, root)
  begin(packet, "Netlink")
  dissect_tcp_pdus(buffer, root, 8, function(b, _, offset) return 8 + b(offset + 2, 1):uint() end, dissect_message)
end

local rcx = Proto("rcx", "Hilscher rcX packet")
local show_packet = layout(rcx, {
  { "dest", 4, base.HEX }, { "src", 4, base.HEX }, { "dest_id", 4, base.HEX }, { "src_id", 4, base.HEX }, { "len", 4 }, { "id", 4 },
  { "sta", 4, base.HEX, statuses }, { "cmd", 4, base.HEX, commands }, { "ext", 4, base.HEX }, { "rout", 4, base.HEX }, { "data", 0, "bytes" },
})

local function dissect_packet(buffer, packet, root)
  if buffer:len() < 40 then return 0 end
  show_packet(root:add(rcx, buffer()), buffer, 0)
  local command = buffer(28, 4):le_uint()
  packet.cols.info:append(named(commands, command) .. (command % 2 == 1 and ": " .. named(statuses, buffer(24, 4):le_uint()) or "") .. " ")
  if command - command % 2 == 0x01000000 and buffer:len() >= 48 then dissect_message(buffer(40):tvb(), packet, root) end
  return buffer:len()
end

function rcx.dissector(buffer, packet, root)
  begin(packet, "rcX")
  return dissect_packet(buffer, packet, root)
end

local transport = Proto("hiltransport", "Hilscher transport")
local show_frame = layout(transport, {
  { "cookie", 4, base.HEX }, { "length", 4 }, { "checksum", 2, base.HEX }, { "type", 2, base.HEX, data_types }, { "device", 1 }, { "channel", 1 },
  { "sequence", 1 }, { "state", 1, base.HEX, states }, { "transaction", 2 }, { "reserved", 2 },
})
local show_call = layout(transport, {
  { "handle", 4, base.HEX }, { "method", 4, base.HEX }, { "call_sequence", 4, base.HEX }, { "error", 4, base.HEX }, { "size", 4 }, { "data", 0, "bytes" },
})
local show_payload = layout(transport, { { "payload", 0, "bytes" } })

local function dissect_frame(buffer, packet, root)
  local tree, kind = root:add(transport, buffer()), buffer(10, 2):le_uint()
  show_frame(tree, buffer, 0)
  packet.cols.info:append(named(data_types, kind) .. " ")
  if kind == 0x100 and buffer:len() >= 60 then
    dissect_packet(buffer(20):tvb(), packet, root)
  elseif kind == 0x200 then
    show_call(tree, buffer, 20)
  else
    show_payload(tree, buffer, 20)
  end
  return buffer:len()
end

function transport.dissector(buffer, packet, root)
  begin(packet, "netX")
  -- A frame that states more than the limit has no payload: the server skips it.
  dissect_tcp_pdus(buffer, root, 20, function(b, _, offset)
    local length = b(offset + 4, 4):le_uint()
    return 20 + (length <= 6000 and length or 0)
  end, dissect_frame)
end

local netident = Proto("netident", "Hilscher NetIdent")
local show_ident = layout(netident, {
  { "magic", 4, "string" }, { "version", 4 }, { "opcode", 4, base.DEC, opcodes }, { "transaction", 4, base.HEX }, { "flags", 4, base.HEX },
  { "error", 4, little = true }, { "master_ip", 4, "ipv4" }, { "master_port", 4 }, { "ip", 4, "ipv4" }, { "mac", 6, "ether" },
  { "serial", 4, little = true }, { "type", 4, little = true }, { "name", 64, "stringz" }, { "switch", 4, little = true },
}, true)

function netident.dissector(buffer, packet, root)
  if buffer:len() < 118 or buffer(0, 4):string() ~= "HINI" then return 0 end
  begin(packet, "NetIdent")
  show_ident(root:add(netident, buffer()), buffer, 0)
  packet.cols.info = named(opcodes, buffer(8, 4):uint())
end

DissectorTable.get("tcp.port"):add(1099, netlink)
DissectorTable.get("tcp.port"):add(50111, transport)
DissectorTable.get("udp.port"):add(25383, netident)
DissectorTable.get("udp.port"):add("50120-50124", rcx)
