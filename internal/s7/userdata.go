package s7

// The parameters of user data are: 00 01 12, the length of the rest, method,
// direction and group, function, sequence number. An answer, and the request for
// its next part, go on with: data unit, "more follows", error(2).
const (
	userPrefix      = "\x00\x01\x12"
	shortParamsSize = 8
	longParamsSize  = 12

	offUserLength   = 3
	offUserGroup    = 5
	offUserFunction = 6
	offUserSequence = 7
	offUserError    = 10

	methodAnswer     = 0x12
	directionRequest = 0x40
	directionAnswer  = 0x80
	groupMask        = 0x0F

	partOverhead = headerSize + longParamsSize + dataHeaderSize
)

const (
	groupBlocks   = 3
	groupStatus   = 4
	groupPassword = 5
	groupClock    = 7
)

// service is a function within its group.
type service struct{ group, function byte }

var services = map[service]struct {
	op  Op
	run func(s *Server, payload []byte) ([]byte, Error)
}{
	{groupBlocks, 1}:   {Blocks, (*Server).countBlocks},
	{groupBlocks, 2}:   {Blocks, (*Server).listBlocks},
	{groupBlocks, 3}:   {Blocks, (*Server).describeBlock},
	{groupStatus, 1}:   {Status, (*Server).readStatusList},
	{groupPassword, 1}: {Password, (*Server).logIn},
	{groupPassword, 2}: {Password, (*Server).logOut},
	{groupClock, 1}:    {Clock, (*Server).readClock},
	{groupClock, 2}:    {Clock, (*Server).setClock},
}

func serviceOf(params []byte) service {
	return service{params[offUserGroup] & groupMask, params[offUserFunction]}
}

// unsent is the rest of an answer that did not fit one PDU.
type unsent struct {
	service service
	payload []byte
}

func (r *Request) parseUserData() (flaw string) {
	p := r.params
	switch {
	case len(p) != shortParamsSize && len(p) != longParamsSize,
		string(p[:len(userPrefix)]) != userPrefix,
		int(p[offUserLength]) != len(p)-offUserLength-1,
		p[offUserGroup]&^groupMask != directionRequest:
		return "the parameters are not those of a request with user data"
	case len(r.data) < dataHeaderSize, int(be.Uint16(r.data[2:])) != len(r.data)-dataHeaderSize:
		return "the user data does not have the length that it states"
	}
	r.Op, r.userData = services[serviceOf(p)].op, true
	return ""
}

func (r *Request) payload() []byte { return r.data[dataHeaderSize:] }

func (s *Session) answerUserData(r *Request, out []byte) []byte {
	asked, earlier := serviceOf(r.params), s.unsent
	s.unsent = unsent{}
	// The sequence number is not checked: libnodave quotes 1 whatever it was given.
	if len(r.params) == longParamsSize && len(earlier.payload) > 0 && earlier.service == asked {
		return s.appendPart(r, earlier.payload, true, out)
	}
	handler, ok := services[asked]
	if !ok {
		s.refusal = "the CPU does not provide this function of user data"
		return r.appendUserAnswer(out, userAnswer{code: NotProvided})
	}
	payload, code := handler.run(s.server, r.payload())
	if code != 0 {
		return r.appendUserAnswer(out, userAnswer{code: code})
	}
	return s.appendPart(r, payload, false, out)
}

// appendPart sends as much of the payload as fits, and keeps the rest.
func (s *Session) appendPart(r *Request, payload []byte, continued bool, out []byte) []byte {
	answer := userAnswer{payload: payload, split: continued}
	if room := s.pduSize - partOverhead; len(payload) > room {
		room -= room % blockEntrySize // snap7 cannot join the halves of an entry
		answer = userAnswer{payload: payload[:room], split: true, more: 1}
		s.unsent = unsent{serviceOf(r.params), payload[room:]}
	}
	return r.appendUserAnswer(out, answer)
}

type userAnswer struct {
	payload []byte
	code    Error
	split   bool
	more    byte
}

func (r *Request) appendUserAnswer(out []byte, a userAnswer) []byte {
	asked, sequence, unit := serviceOf(r.params), r.params[offUserSequence], byte(0)
	if a.split {
		sequence, unit = 1, 1 // Wireshark joins the parts that name the same unit
	}
	out = append(r.appendHeader(out, typeUserData, longParamsSize, dataHeaderSize+len(a.payload)), userPrefix...)
	out = append(out, longParamsSize-offUserLength-1, methodAnswer, directionAnswer|asked.group, asked.function, sequence, unit, a.more)
	out = appendWords(out, uint16(a.code))
	if len(a.payload) == 0 {
		return appendDataHeader(out, NoSuchObject, 0, 0)
	}
	return append(appendDataHeader(out, Success, kindOctets, len(a.payload)), a.payload...)
}

// logIn never succeeds: no password lifts the write protection.
func (s *Server) logIn([]byte) ([]byte, Error) {
	if s.config.WriteProtected {
		return nil, WrongPassword
	}
	return nil, NoPassword
}

func (s *Server) logOut([]byte) ([]byte, Error) { return nil, NotLoggedIn }
