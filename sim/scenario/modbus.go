package scenario

// ModbusNode is a modelled partner.
type ModbusNode struct{}

// ModbusChannel holds the settings of a channel.
type ModbusChannel struct{}

func (r *resolver) resolveModbus() {}
