package cli

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"golang.org/x/term"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

const logFormatFlag = "log-format"

type logFlags struct{ format, level choice }

func (f *logFlags) add(cmd *cobra.Command) {
	f.format, f.level = oneOf("text", "json"), oneOf("info", "debug", "warn", "error")
	cmd.Flags().Var(&f.format, logFormatFlag, "how the log on standard error is written")
	cmd.Flags().Var(&f.level, "log-level", "what is logged; debug adds every journal entry")
}

func (f *logFlags) logger() *zap.Logger {
	level, _ := zapcore.ParseLevel(f.level.String()) // the flag takes only zap's own names
	return newLogger(f.format.String(), level)
}

func newLogger(format string, level zapcore.Level) *zap.Logger {
	config := zap.NewProductionEncoderConfig()
	config.EncodeTime, config.EncodeDuration = zapcore.RFC3339NanoTimeEncoder, zapcore.StringDurationEncoder
	encoder := zapcore.NewJSONEncoder(config)
	if format == "text" {
		config.EncodeTime, config.EncodeLevel = zapcore.TimeEncoderOfLayout(time.TimeOnly+".000"), zapcore.CapitalLevelEncoder
		if term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("NO_COLOR") == "" {
			config.EncodeLevel = zapcore.CapitalColorLevelEncoder
		}
		encoder = zapcore.NewConsoleEncoder(config)
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(os.Stderr), level))
}

// report prints the error that ends a command, in the log's format if that is JSON.
func report(cmd *cobra.Command, err error) {
	_, aboutFile := errors.AsType[*tomlfile.Error](err)
	switch format := cmd.Flags().Lookup(logFormatFlag); {
	case format != nil && format.Value.String() == "json":
		newLogger("json", zapcore.ErrorLevel).Error(err.Error())
	case aboutFile: // editors look for file:line at the start
		fmt.Fprintln(os.Stderr, err)
	default:
		fmt.Fprintln(os.Stderr, "netx-sim:", err)
	}
}
