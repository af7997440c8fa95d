package scenario

import "github.com/netx-sim/netx-sim/sim/modbusstack"

// ModbusNode is a modelled Quantum. It belongs to no device, and every card reaches it.
type ModbusNode struct {
	Name string `toml:"name"`
	// IP is the address by which a card's requests find it.
	IP string `toml:"ip"`
	// Port is where it listens; 0 takes a free one.
	Port           int  `toml:"port" min:"0" max:"65535"`
	WriteProtected bool `toml:"write_protected"`

	// These map the number of a %MW, %IW, %M or %I, from 1, to its value.
	Registers      map[int]int  `toml:"registers" min:"-32768" max:"65535"`
	InputRegisters map[int]int  `toml:"input_registers" min:"-32768" max:"65535"`
	Coils          map[int]bool `toml:"coils"`
	Inputs         map[int]bool `toml:"inputs"`
	Sizes          ModbusSizes  `toml:"sizes"`

	// PlusRoute puts it on Modbus Plus: the addresses of the bridges on the way, then its own.
	PlusRoute  []int    `toml:"plus_route" maxlen:"5" min:"1" max:"64"`
	GlobalData []uint16 `toml:"global_data" maxlen:"32"`
	// SymaxDrop makes it a drop on SY/MAX.
	SymaxDrop int `toml:"symax_drop" min:"1" max:"99"`
}

// ModbusSizes counts the elements of a node's areas. Nil is 10000, or as many as its values need.
type ModbusSizes struct {
	Registers      *int `toml:"registers" min:"0" max:"65536"`
	InputRegisters *int `toml:"input_registers" min:"0" max:"65536"`
	Coils          *int `toml:"coils" min:"0" max:"65536"`
	Inputs         *int `toml:"inputs" min:"0" max:"65536"`
}

// ModbusChannel holds the settings of a channel that runs the Modbus stack.
type ModbusChannel struct {
	modbusstack.Parameters
	// Port is where the card's server listens; 0 takes a free one.
	Port  int          `toml:"port" min:"0" max:"65535"`
	Peers []ModbusPeer `toml:"peer" maxlen:"256"`

	// The rest is the rack as MBP_MSTR sees it. Without EthernetSlot, every slot that
	// is left leads to Ethernet. Without SymaxSlot there is no SY/MAX.
	EthernetSlot int        `toml:"ethernet_slot" min:"1" max:"254"`
	SymaxSlot    int        `toml:"symax_slot" min:"1" max:"16"`
	Plus         ModbusPlus `toml:"plus"`
	Mail         ModbusMail `toml:"mail"`
}

// ModbusPeer is a server outside the simulator that the channel may connect to.
type ModbusPeer struct {
	// IP is the address in the host's packets, and TCP the ip:port that is dialled for it.
	IP  string `toml:"ip"`
	TCP string `toml:"tcp"`
}

// ModbusPlus is a channel's port on the Modbus Plus segment. Without Address there is none.
type ModbusPlus struct {
	Address int `toml:"address" min:"1" max:"64"`
	Slot    int `toml:"slot" min:"0" max:"16"`
	// These are the stations whose health the peer cop watches.
	GlobalInputs    []int `toml:"global_inputs" maxlen:"64" min:"1" max:"64"`
	SpecificOutputs []int `toml:"specific_outputs" maxlen:"64" min:"1" max:"64"`
	SpecificInputs  []int `toml:"specific_inputs" maxlen:"64" min:"1" max:"64"`
}

// ModbusMail is the mail service of MBP_MSTR.
type ModbusMail struct {
	// Server is the ip:port of an SMTP server.
	Server   string             `toml:"server"`
	User     string             `toml:"user"`
	Password string             `toml:"password"`
	Headers  []ModbusMailHeader `toml:"header" maxlen:"3"`
}

// ModbusMailHeader is one of the headers that a block picks by number, from 1.
type ModbusMailHeader struct {
	From    string   `toml:"from"`
	To      []string `toml:"to" maxlen:"16"`
	Subject string   `toml:"subject"`
}
