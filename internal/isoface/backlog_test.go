package isoface

import (
	"strings"
	"testing"
	"time"
)

const slow = 10 * time.Millisecond

func TestASlowCPUAnswersOneRequestAfterTheOther(t *testing.T) {
	withDevice(t, slow, []int{2}, func(d *device) {
		p := d.open()
		p.exchange(whole(readPDU(1)) + whole(setupPDU))
		for _, want := range []string{readAnswer(2), setupAnswer} {
			d.advance(slow - 1)
			p.received()
			d.advance(1)
			p.received(whole(want))
		}
	})
}

func TestAFullBacklogStopsTheReadingAndLosesNothing(t *testing.T) {
	withDevice(t, slow, []int{2}, func(d *device) {
		const requests = 3 * maxBacklog
		p := d.open()
		before := d.journal.Last()
		p.send(strings.Repeat(whole(readPDU(1)), requests))
		if taken := d.journal.Last() - before; taken != maxBacklog {
			t.Errorf("%d requests were taken", taken)
		}
		for range requests {
			d.advance(slow)
			p.received(whole(readAnswer(2)))
		}
	})
}

func TestAClientThatLeavesFreesItsPlaceAndIsStillAnswered(t *testing.T) {
	withDevice(t, slow, []int{2}, func(d *device) {
		p := d.open()
		d.open()
		p.send(whole(readPDU(1)))
		if p.leave(); !p.leaving {
			t.Error("the client still counts against the device's limit")
		}
		d.dial().exchange(connectRequest, connectConfirm)
		d.advance(slow)
		p.received(whole(readAnswer(2)))
		p.mustHaveEnded()
	})
}

func TestADropEndsTheWait(t *testing.T) {
	for _, requests := range []int{1, 2 * maxBacklog} {
		withDevice(t, slow, []int{2}, func(d *device) {
			p := d.open()
			p.send(strings.Repeat(whole(readPDU(1)), requests))
			p.drop()
			p.mustHaveEnded()
			d.advance(slow)
			p.received()
		})
	}
}
