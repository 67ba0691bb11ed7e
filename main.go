// Autostub keeps a stub file beside each Go source file, and keeps the two in step without
// losing an edit. Run "autostub help" for its commands.
package main

import (
	"os"

	"github.com/autostub/autostub/internal/cli"
)

func main() {
	cli.DelayCollector()
	os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
