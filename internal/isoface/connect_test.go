package isoface

import "testing"

func TestTheConfirmEchoesTheCall(t *testing.T) {
	for name, c := range map[string]struct{ request, confirm string }{
		"snap7":               {connectRequest, connectConfirm},
		"nmap":                {"0300001611e00000001400c1020100c2020102c0010a", "0300001611d00014000100c1020100c2020102c0010a"},
		"a larger TPDU size":  {tpkt("09 e0 0000 0007 00 c0010d"), tpkt("09 d0 0007 0001 00 c0010a")},
		"a smaller TPDU size": {tpkt("09 e0 0000 0007 00 c00109"), tpkt("09 d0 0007 0001 00 c00109")},
		"unknown parameters":  {tpkt("0e e0 0000 0007 00 c60100 c203414243"), tpkt("0b d0 0007 0001 00 c203414243")},
		"any TSAP":            {calling("0300"), confirming("0300")},
	} {
		t.Run(name, func(t *testing.T) {
			withDevice(t, 0, []int{2}, func(d *device) { d.dial().exchange(c.request, c.confirm) })
		})
	}
}

func TestTheCalledTSAPChoosesTheStation(t *testing.T) {
	withDevice(t, 0, []int{2, 35}, func(d *device) {
		for tsap, station := range map[string]int{"0102": 2, "0323": 35} {
			d.dial().exchange(calling(tsap)+whole(setupPDU)+whole(readPDU(1)),
				confirming(tsap), whole(setupAnswer), whole(readAnswer(station)))
		}
		for _, request := range []string{calling("0103"), tpkt("06 e0 0000 0001 00")} {
			p := d.dial()
			p.exchange(request, tpkt("06 80 0001 0000 03"))
			p.mustHaveEnded()
		}
		d.noted("one of the stations [2 35]")
	})
}

func TestADeviceWithoutPLCRefusesTheCall(t *testing.T) {
	withDevice(t, 0, nil, func(d *device) {
		d.dial().exchange(connectRequest, tpkt("06 80 0001 0000 03"))
		d.noted("no PLC")
	})
}

func TestEveryEndFreesItsConnectionToTheCPU(t *testing.T) {
	for name, end := range map[string]func(*peer){
		"close":      (*peer).leave,
		"drop":       (*peer).drop,
		"disconnect": func(p *peer) { p.exchange(tpkt("06 80 0001 0001 00")) },
		"violation":  func(p *peer) { p.send(connectRequest) },
	} {
		t.Run(name, func(t *testing.T) {
			withDevice(t, 0, []int{2}, func(d *device) {
				first, second := d.open(), d.open()
				d.dial().exchange(connectRequest, tpkt("06 80 0001 0000 81"))
				d.noted("max_connections")
				end(first)
				first.mustHaveEnded()
				d.open()
				second.exchange(whole(readPDU(1)), whole(readAnswer(2)))
			})
		})
	}
}
