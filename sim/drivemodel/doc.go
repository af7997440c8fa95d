// Package drivemodel is a Bosch Rexroth drive as a SIS master sees it: parameters,
// commands and phases behind the services of package sis. It does no I/O.
//
// [New] builds a [Drive] from a [Config], which is the [[drive]] table of a scenario.
// A test reads and writes its parameters with [Drive.Get] and [Drive.Set]. Drives
// are joined to a [Line], and each master talks to the line through a [Port],
// as in the example.
//
// # What it leaves out
//
// No real drive was seen. There is no control loop and no motor: the actual velocity
// is the commanded one while the drive is enabled. The built-in parameters are those
// that a public master uses, with assumed attributes and limits. There is no flash
// service (02), no token passing and no ASCII protocol. docs/sis.md has the details.
package drivemodel
