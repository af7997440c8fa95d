// Package sis is the wire format of SIS, the serial protocol of Bosch Rexroth drives.
//
// A master sends a command [Telegram], and the station that it names sends a
// reaction. A telegram is a gopacket layer; a [Scanner] finds telegrams in a stream
// that also holds noise. The example builds a command and reads its reaction.
//
// The user data of the parameter services begins with an [Access], which names an
// [IDN] and one of its elements. That of a reaction is read with [Telegram.Outcome].
// A parameter's [Attribute] says how its bytes become a value.
//
// The package keeps no state of a conversation. The drive is package drivemodel,
// and the master package sisstack.
package sis
