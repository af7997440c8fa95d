package mstrnet

import (
	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

// checkWindow checks the words that a job asks of a table.
func checkWindow(job *mstr.Job, size int) mstr.Code {
	switch {
	case length(job) > min(size, len(job.Data)):
		return mstr.BadLength
	case offset(job) >= size:
		return mstr.BadOffset
	case offset(job)+length(job) > size:
		return mstr.BadRange
	}
	return 0
}

// readWindow is operations 3 and 9.
func (a *adapter) readWindow(job *mstr.Job, size int, table func() []uint16) (mstr.Operation, mstr.Code) {
	if code := checkWindow(job, size); code != 0 {
		return mstr.Operation{}, code
	}
	return a.local(job, "status", func() []uint16 { return table()[offset(job):][:length(job)] })
}

// getStatistics is operation 7. The partner always sends its whole table.
func (a *adapter) getStatistics(job *mstr.Job, over wire, size int) (mstr.Operation, mstr.Code) {
	operation := a.remote(job, over, []byte(modbus.GetStatistics), func(answer []byte) error {
		table, err := modbus.ParseStatistics(answer)
		switch {
		case err != nil:
			return err
		case len(table) < offset(job)+length(job):
			return mstr.Inconsistent
		}
		job.Store(0, table[offset(job):][:length(job)])
		return nil
	})
	operation.NeedsPath = false
	return operation, checkWindow(job, size)
}

// clearStatistics is operation 8.
func (a *adapter) clearStatistics(job *mstr.Job, over wire) (mstr.Operation, mstr.Code) {
	return a.remote(job, over, []byte(modbus.ClearStatistics), func(answer []byte) error {
		if err := modbus.Diagnostics.CheckAnswer(answer); err != nil || string(answer) == modbus.ClearStatistics {
			return err
		}
		return mstr.Inconsistent
	}), 0
}
