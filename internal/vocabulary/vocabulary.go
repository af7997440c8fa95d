// Package vocabulary holds a journal filter to the words that entries really have. A
// slip of the pen would match nothing, and let a test that expects nothing pass.
package vocabulary

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/keyerr"
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/sis"
)

var (
	faces = strings.Fields("netlink s7 netx netident mailbox modbus modbusplus symax sis device led checker mpi tcp udp dpm flash eeprom")
	ops   = strings.Fields("read write status disconnect connect setup stop start clock blocks password command")
	// These faces have commands and results of their own, which no table lists.
	openFaces = strings.Fields("netx netident modbus modbusplus symax sis")
)

// Filter checks the words, and gives a result that is a number all the names that it can have.
func Filter(f journal.Filter) (journal.Filter, error) {
	if err := oneOf("face", f.Face, faces); err != nil {
		return f, err
	}
	isOpen := slices.Contains(openFaces, strings.ToLower(f.Face))
	if err := oneOf("op", f.Op, ops); err != nil && !isOpen {
		return f, err
	}
	if _, err := packet.ParseCmd(f.Command); err != nil && f.Command != "" && !isOpen && !strings.HasPrefix(strings.ToUpper(f.Command), "FDL_") {
		return f, keyerr.Errorf("command", "%w; for a frame of another protocol, give its face too", err)
	}
	if number, err := strconv.ParseUint(f.Result, 0, 32); err == nil {
		f.Result = strings.Join(namesOf(uint32(number)), "|")
	} else if f.Result != "" && !isOpen {
		return f, checkResult(f.Result)
	}
	return f, nil
}

func oneOf(key, word string, words []string) error {
	if word == "" || slices.ContainsFunc(words, func(known string) bool { return strings.EqualFold(known, word) }) {
		return nil
	}
	hint := "it must be " + tomlfile.Or(words)
	if best := tomlfile.Suggest(word, words); best != "" {
		hint = fmt.Sprintf("did you mean %q?", best)
	} else if len(words) > len(faces) {
		hint = "for one of another protocol, give its face too"
	}
	return keyerr.Errorf(key, "no entry has the %s %s; %s", key, tomlfile.Quote(word), hint)
}

func namesOf(number uint32) []string {
	names := []string{packet.Status(number).String()}
	if number <= 0xFFFF {
		names = append(names, s7.Error(number).String(), mstr.Code(number).String(), sis.Code(number).String())
	}
	if number <= 0xFF {
		names = append(names, netlink.Code(number).String(), s7.ItemCode(number).String(), modbus.Exception(number).Error())
	}
	return names
}

func checkResult(word string) error {
	_, notMPI := netlink.ParseError(word)
	_, notMSTR := mstr.ParseCode(word)
	_, notSIS := sis.ParseCode(word)
	if notMPI == nil || notMSTR == nil || notSIS == nil {
		return nil
	}
	known := append(netlink.ErrorNames(), "CON_OK")
	for _, status := range packet.Statuses() {
		known = append(known, status.String())
	}
	for _, name := range s7.ErrorNames() {
		known = append(known, name)
	}
	slices.Sort(known)
	return oneOf("result", word, known)
}
