package scenario

// Drive is a modelled partner.
type Drive struct{}

// SISChannel holds the settings of a channel.
type SISChannel struct{}

func (r *resolver) resolveSIS() {}
