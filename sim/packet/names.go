package packet

import "maps"

// The kernel's names with those of the stacks.
var (
	cmdNames    = joined(kernelCmdNames, modbusCmdNames, sisCmdNames)
	statusNames = joined(kernelStatusNames, modbusStatusNames, sisStatusNames)
)

func joined[T comparable](tables ...map[T]string) map[T]string {
	all := map[T]string{}
	for _, table := range tables {
		maps.Copy(all, table)
	}
	return all
}
