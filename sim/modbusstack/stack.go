package modbusstack

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/internal/mstrnet"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// sockets is how many the stack has, for its server and its client together.
const sockets = 16

// Config describes one Modbus channel.
type Config struct {
	Parameters
	// InputSize and OutputSize are the bytes of the channel's images.
	InputSize, OutputSize int
	// Wiring is called at each start, so that a stack that never starts costs nothing.
	// The stack fills in Timeout, Locked and Table.
	Wiring func() mstrnet.Config
	// Link returns the device's address, and whether it is on the Ethernet with it.
	Link func() (ip netip.Addr, up bool)
	// Listen lets serve have the clients of the channel's port. With nil it closes the
	// port and drops them.
	Listen func(serve func(*tcpserver.Conn)) error
}

// Stack is the Modbus firmware of one channel. Like the [rcx.Stack] that it is, it
// is used on the core.
type Stack struct {
	config  Config
	channel *rcx.Channel // of the last start
	// sent is the host's configuration, which counts while sentHolds says so.
	sent      *omb.Config
	sentHolds func() bool
	run       *run // nil while stopped
}

// run is the stack from one start to its stop.
type run struct {
	*Stack
	wiring   mstrnet.Config
	settings omb.Config
	undo     func()

	busOn, online bool
	ip            netip.Addr
	caller        *modbusclient.Caller
	pool          modbusclient.Pool
	clients       [sockets]*client
	images        *images // nil in message mode
	modules       *mstrnet.Modules
	blocks        [omb.Instances]*mstr.Block
}

// New returns a stack for the kernel to start.
func New(config Config) *Stack { return &Stack{config: config} }

// Firmware implements [rcx.Stack].
func (*Stack) Firmware() rcx.Firmware {
	const messaging, openModbusTCP = 0x0006, 0x0012
	return rcx.Firmware{
		Name: "Open Modbus/TCP (netx-sim)", Version: [4]uint16{2, 6, 0, 0},
		Date:               time.Date(2012, time.March, 8, 0, 0, 0, 0, time.UTC),
		CommunicationClass: messaging, ProtocolClass: openModbusTCP,
	}
}

// Start implements [rcx.Stack]. A file counts before the host's packet, and that before the parameters.
func (s *Stack) Start(channel *rcx.Channel, file []byte) (setup rcx.Setup, err error) {
	s.channel = channel
	r := &run{Stack: s, wiring: s.config.Wiring(), undo: func() {}}
	if r.settings, err = s.readConfig(file); err != nil {
		return setup, err
	}
	if file == nil && s.sent != nil && s.sentHolds() {
		r.settings = *s.sent
		r.undo = channel.StartAs(r.settings.SystemFlags&omb.WaitForHost == 0, milliseconds(r.settings.Watchdog))
	}
	r.caller = modbusclient.NewCaller(r.wiring.Core, r.wiring.Faults, "client")
	r.pool = modbusclient.Pool{
		Network: r.wiring.Network, Name: "client", Size: sockets - int(r.settings.ServerSockets),
		KeepOpen: time.Duration(r.settings.KeepOpen) * tick,
	}
	r.buildModules()
	if r.settings.Mode == omb.IOMode {
		r.images = newImages(r)
		setup = r.images.setup()
	}
	s.run = r
	return setup, nil
}

// Stop implements [rcx.Stack].
func (s *Stack) Stop() {
	s.run.modules.Stop()
	s.run.undo()
	s.run = nil
}

// SetBus implements [rcx.Stack].
func (s *Stack) SetBus(on bool) {
	s.run.busOn = on
	if s.FollowLink(); !on && s.run.images != nil {
		s.run.images.watchdog.Stop()
	}
}

// FollowLink must be called when the answer of Config.Link may have changed.
func (s *Stack) FollowLink() {
	r := s.run
	if r == nil {
		return
	}
	ip, up := s.config.Link()
	if r.online && ip != r.ip {
		r.setOnline(false)
	}
	r.ip = ip
	r.setOnline(up && r.busOn)
}

func (r *run) setOnline(online bool) {
	if r.modules.SetOnline(online, r.busOn); online == r.online {
		return
	}
	if r.online = online; !online {
		r.caller.FailAll(mstr.NetworkDown)
		r.pool.Close(netip.Addr{})
	}
	r.followServer()
	r.channel.Report(rcx.Network{Communicating: online})
}

// Handle implements [rcx.Stack].
func (s *Stack) Handle(request *rcx.Request) {
	switch request.Cmd {
	case packet.ModbusConfigure, packet.ModbusWarmStart:
		request.Answer(s.configure(request), nil)
	case packet.ModbusRegister:
		request.Answer(unless(s.channel.Register(request), packet.ModbusAlreadyRegistered), nil)
	case packet.ModbusUnregister:
		request.Answer(unless(s.channel.Unregister(), packet.ModbusNotRegistered), nil)
	case packet.ModbusStartStop:
		request.Answer(s.run.startStop(request.Data), nil)
	case packet.ModbusSend:
		s.run.send(request)
	case packet.ModbusReceive.Answer():
		s.run.takeResponse(request.Packet)
		request.Drop()
	case packet.MSTRScan:
		request.Answer(s.run.scan(request.Data))
	default:
		request.Answer(packet.UnknownCommand, nil)
	}
}

func unless(ok bool, status packet.Status) packet.Status {
	if ok {
		return packet.OK
	}
	return status
}

func milliseconds(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }

func (r *run) swaps() bool { return r.settings.Swap != 0 }

func (r *run) has(flag uint32) bool { return r.settings.Flags&flag != 0 }

func (r *run) answerTimeout() time.Duration { return time.Duration(r.settings.AnswerTimeout) * tick }

func (r *run) idleTimeout() time.Duration {
	return cmp.Or(milliseconds(r.settings.IdleTimeout), 30*time.Second)
}
