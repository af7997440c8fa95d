package mstr

// The operations, for CONTROL[1].
const (
	Write                 = 1
	Read                  = 2
	GetLocalStatistics    = 3
	ClearLocalStatistics  = 4
	WriteGlobalData       = 5
	ReadGlobalData        = 6
	GetRemoteStatistics   = 7
	ClearRemoteStatistics = 8
	PeerCopHealth         = 9
	ResetModule           = 10
	ReadTable             = 11
	WriteTable            = 12
	SendMail              = 13
	SendRequest           = 15
	CloseConnection       = 16
	ReadWrite             = 23
)

// The places in Control. The manual counts from 1, so its CONTROL[1] is Control[0].
const (
	WordOperation = iota
	WordError
	WordLength
	WordOffset
	// WordRoute has the slot in its high byte. The route or the IP address follows it.
	WordRoute
	// WordExtra and the word after it belong to SendRequest and ReadWrite.
	WordExtra    = 9
	ControlWords = 11
)

// Block is one instance of MBP_MSTR. It must not be copied while it is enabled.
type Block struct {
	// Enable starts the operation and must stay on until it has ended. If it is still
	// on in the scan after that, the operation starts again. Abort ends it with [Aborted].
	Enable, Abort bool
	// Active is on while the operation runs, but not while it waits for a path.
	// Error and Success are on for one scan.
	Active, Error, Success bool
	// Control and Data are CONTROL and DATABUF.
	Control, Data []uint16

	transaction *transaction
}

// Code returns the error that the last scan showed, or 0.
func (b *Block) Code() Code {
	switch {
	case !b.Error:
		return 0
	case len(b.Control) <= WordError:
		return NoControlBlock
	}
	return Code(b.Control[WordError])
}

// parameters returns the control words but for the error.
func (b *Block) parameters() (control [ControlWords]uint16) {
	copy(control[:], b.Control)
	control[WordError] = 0
	return control
}

func (b *Block) showCode(code Code) {
	if len(b.Control) > WordError {
		b.Control[WordError] = uint16(code)
	}
}

// hasControl reports whether Control has all words that its operation reads.
func (b *Block) hasControl() bool {
	switch b.parameters()[WordOperation] {
	case SendRequest, ReadWrite:
		return len(b.Control) >= ControlWords
	case Write, Read, GetRemoteStatistics, ClearRemoteStatistics, CloseConnection:
		return len(b.Control) >= WordExtra
	}
	return len(b.Control) > WordRoute
}
