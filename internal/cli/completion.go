package cli

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

var completionExamples = map[string]string{
	"bash":       "  source <(netx-sim completion bash)",
	"zsh":        "  source <(netx-sim completion zsh)",
	"fish":       "  netx-sim completion fish | source",
	"powershell": "  netx-sim completion powershell | Out-String | Invoke-Expression",
}

// addCompletion gives cobra's own commands their examples, and teaches it the values of flags.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	eachCommand(root, func(cmd *cobra.Command) {
		switch name := cmd.Name(); {
		case name == "help":
			cmd.Example = "  netx-sim help ctl fault add"
		case name == "completion":
			cmd.Example = completionExamples["bash"]
		case completionExamples[name] != "":
			cmd.Example = completionExamples[name]
		case strings.HasPrefix(cmd.Use, "add KEY=VALUE"):
			cmd.ValidArgsFunction = completeKeys("", faultChoices)
		case strings.HasPrefix(cmd.Use, "do VERB"):
			cmd.ValidArgsFunction = completeKeys("do", choicesIn[scenario.Action])
		case strings.HasSuffix(cmd.Use, "[KEY=VALUE]..."):
			cmd.ValidArgsFunction = completeKeys("", choicesIn[journal.Filter])
		case strings.Contains(cmd.Use, "SCENARIO"):
			cmd.ValidArgsFunction = completeScenario
		case strings.Contains(cmd.CommandPath(), " ctl ") || name == "read" || name == "write":
			cmd.ValidArgsFunction = cobra.NoFileCompletions
		}
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			var words []string
			if c, is := flag.Value.(*choice); is {
				words = c.words
			} else if flag.Name == "type" {
				words = strings.Fields("BOOL BYTE WORD INT DWORD DINT REAL COUNTER S5TIME STRING BYTES")
			} else if placeholder, _ := pflag.UnquoteUsage(flag); placeholder == "FILE" || placeholder == "DIR" {
				return
			}
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
		})
	})
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		eachCommand(sub, visit)
	}
}

func completeScenario(cmd *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 && !strings.Contains(cmd.Use, "SCENARIO...") {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeKeys offers the KEY=VALUE words of a table. With a verb, that key's value comes first, bare.
func completeKeys(verb string, choicesAfter func(args []string) map[string][]string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		choices := choicesAfter(args)
		if verb != "" && len(args) == 0 {
			return choices[verb], cobra.ShellCompDirectiveNoFileComp
		}
		var words []string
		if key, _, hasValue := strings.Cut(typed, "="); hasValue {
			for _, value := range choices[key] {
				words = append(words, key+"="+value)
			}
			return words, cobra.ShellCompDirectiveNoFileComp
		}
		for key := range choices {
			if key != verb {
				words = append(words, key+"=")
			}
		}
		slices.Sort(words)
		return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
}

func choicesIn[Table any]([]string) map[string][]string {
	return choicesOf(reflect.TypeFor[Table](), "")
}

// faultChoices are those of the seam that has been typed.
func faultChoices(args []string) map[string][]string {
	choices, seam := choicesIn[fault.Rule](nil), fault.MPI
	for _, s := range fault.Seams() {
		if slices.Contains(args, "on="+s.String()) {
			seam = s
		}
	}
	choices["match.op"], choices["effect"] = seam.Ops(), nil
	for _, kind := range seam.Kinds() {
		choices["effect"] = append(choices["effect"], string(kind))
	}
	choices["error"] = map[fault.Seam][]string{fault.MPI: netlink.ErrorNames(), fault.S7: slices.Sorted(maps.Values(s7.ErrorNames()))}[seam]
	return choices
}

func choicesOf(table reflect.Type, prefix string) map[string][]string {
	choices := map[string][]string{}
	for _, f := range tomlfile.Fields(table) {
		if inner := f.Table(); inner != nil {
			maps.Copy(choices, choicesOf(inner, prefix+f.Key+"."))
		} else {
			choices[prefix+f.Key] = f.OneOf
		}
	}
	return choices
}
