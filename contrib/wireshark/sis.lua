-- Rexroth SIS, as netx-sim's captures carry it on TCP 50130: one telegram to a segment.
local sis = Proto("sis", "Rexroth SIS")

local services = {
  [0x00] = "Identify", [0x01] = "Cancel", [0x03] = "Set up", [0x04] = "Batch",
  [0x10] = "Read", [0x11] = "Read segment", [0x12] = "Read phase", [0x1D] = "Switch phase",
  [0x1E] = "Write segment", [0x1F] = "Write",
  [0x80] = "Drive read", [0x81] = "Drive read segment", [0x8E] = "Drive write segment", [0x8F] = "Drive write",
}
local statuses = {
  [0x00] = "OK", [0x01] = "Failed", [0x02] = "Channel failed", [0xF0] = "Unknown service", [0xF1] = "Unusable",
  [0xF2] = "Lengths differ", [0xF4] = "Bad checksum", [0xF8] = "Sequence changed",
}
local elements = { "IDN", "Name", "Attribute", "Unit", "Minimum", "Maximum", "Value" }
-- The size of the header that the commands of each parameter service have.
local access = { [0x10] = 5, [0x1F] = 5, [0x80] = 5, [0x8F] = 5, [0x11] = 9, [0x1E] = 9, [0x81] = 9, [0x8E] = 9 }

local f = {
  checksum = ProtoField.uint8("sis.checksum", "Checksum", base.HEX),
  length = ProtoField.uint8("sis.length", "Length"),
  reaction = ProtoField.bool("sis.reaction", "Reaction", 8, nil, 0x10),
  warning = ProtoField.bool("sis.warning", "Warning", 8, nil, 0x40),
  error = ProtoField.bool("sis.error", "Error", 8, nil, 0x80),
  service = ProtoField.uint8("sis.service", "Service", base.HEX, services),
  sender = ProtoField.uint8("sis.sender", "Sender"),
  receiver = ProtoField.uint8("sis.receiver", "Receiver"),
  subaddress = ProtoField.uint8("sis.subaddress", "Subaddress"),
  number = ProtoField.uint8("sis.number", "Packet number"),
  status = ProtoField.uint8("sis.status", "Status", base.HEX, statuses),
  element = ProtoField.uint8("sis.element", "Element", base.DEC, elements, 0x38),
  last = ProtoField.bool("sis.last", "Last part", 8, nil, 0x04),
  idn = ProtoField.string("sis.idn", "IDN"),
  offset = ProtoField.uint16("sis.offset", "Offset"),
  count = ProtoField.uint16("sis.count", "Count"),
  code = ProtoField.uint16("sis.code", "Error code", base.HEX),
  data = ProtoField.bytes("sis.data", "Data"),
}
sis.fields = f
local damaged = ProtoExpert.new("sis.damaged", "Damaged telegram", expert.group.CHECKSUM, expert.severity.WARN)
sis.experts = { damaged }

local function is_sound(tvb)
  local sum = 0
  for i = 0, tvb:len() - 1 do sum = sum + tvb(i, 1):uint() end
  return sum % 256 == 0 and tvb(2, 1):uint() == tvb(3, 1):uint() and tvb:len() == 8 + tvb(2, 1):uint()
end

-- command and reaction return where the data begins, and words for the Info column.
local function command(tvb, at, tree, service)
  local size = access[service]
  if not size or tvb:len() < at + size then return at, "" end
  local n = tvb(at + 3, 2):le_uint()
  local idn = string.format("%s-%d-%04d", n < 0x8000 and "S" or "P", math.floor(n / 4096) % 8, n % 4096)
  tree:add(f.element, tvb(at, 1))
  tree:add(f.last, tvb(at, 1))
  tree:add(f.idn, tvb(at + 3, 2), idn)
  if size == 9 then
    tree:add_le(f.offset, tvb(at + 5, 2))
    tree:add_le(f.count, tvb(at + 7, 2))
  end
  return at + size, " " .. idn
end

local function reaction(tvb, at, tree, service)
  local status = tvb(at, 1):uint()
  local words = ": " .. (statuses[status] or string.format("0x%02X", status))
  tree:add(f.status, tvb(at, 1))
  if not access[service] or tvb:len() < at + 3 then return at + 1, words end
  tree:add(f.element, tvb(at + 1, 1))
  tree:add(f.last, tvb(at + 1, 1))
  if status == 0 or tvb:len() < at + 5 then return at + 3, words end
  tree:add_le(f.code, tvb(at + 3, 2))
  return at + 5, string.format("%s 0x%04X", words, tvb(at + 3, 2):le_uint())
end

function sis.dissector(tvb, pinfo, root)
  if tvb:len() < 8 or tvb(0, 1):uint() ~= 2 then return 0 end
  local tree, control, service = root:add(sis, tvb()), tvb(4, 1), tvb(5, 1):uint()
  for _, field in ipairs({ { f.checksum, 1 }, { f.length, 2 }, { f.reaction, 4 }, { f.warning, 4 }, { f.error, 4 },
    { f.service, 5 }, { f.sender, 6 }, { f.receiver, 7 } }) do
    tree:add(field[1], tvb(field[2], 1))
  end
  local at, words = 8 + control:bitfield(5, 3) + control:bitfield(4, 1), ""
  if not is_sound(tvb) or at > tvb:len() then
    tree:add_proto_expert_info(damaged)
    words = " [damaged]"
  else
    for i = 8, 7 + control:bitfield(5, 3) do tree:add(f.subaddress, tvb(i, 1)) end
    if control:bitfield(4, 1) == 1 then tree:add(f.number, tvb(at - 1, 1)) end
    if at < tvb:len() then at, words = (control:bitfield(3, 1) == 1 and reaction or command)(tvb, at, tree, service) end
    if at < tvb:len() then tree:add(f.data, tvb(at)) end
  end
  pinfo.cols.protocol = "SIS"
  pinfo.cols.info = string.format("%d > %d %s%s", tvb(6, 1):uint(), tvb(7, 1):uint(),
    services[service] or string.format("Service 0x%02X", service), words)
  return tvb:len()
end

DissectorTable.get("tcp.port"):add(50130, sis)
