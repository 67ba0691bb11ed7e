package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// script is a completion script. It holds every word that it offers and never runs autostub, so
// no key press can start a sync.
type script struct {
	frame  string // takes the names of the commands, then the branches
	branch string // takes the name of a command, or "" for none, then the words that may follow it
}

var scripts = map[string]script{
	"bash": {`_autostub() {
	local current=${COMP_WORDS[COMP_CWORD]} commands='%s' command= words= i
	case ${COMP_WORDS[COMP_CWORD-1]} in
	-i | --in)
		local IFS=$'\n'
		compopt -o filenames 2>/dev/null
		COMPREPLY=($(compgen -d -- "$current"))
		return
		;;
	esac
	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		-i | --in) i=$((i + 1)) ;;
		*) [[ -z $command && " $commands " == *" ${COMP_WORDS[i]} "* ]] && command=${COMP_WORDS[i]} ;;
		esac
	done
	case $command in
%s	esac
	COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _autostub autostub
`, "\t'%s') words='%s' ;;\n"},

	"zsh": {`#compdef autostub
_autostub() {
	local -a names=(%s) choices
	local name= i
	if [[ $words[CURRENT-1] == (-i|--in) ]]; then
		_files -/
		return
	fi
	for ((i = 2; i < CURRENT; i++)); do
		[[ -z $name && $words[i-1] != (-i|--in) && $names[(Ie)$words[i]] != 0 ]] && name=$words[i]
	done
	case $name in
%s	esac
	compadd -a choices || _files
}
if [[ $funcstack[1] == _autostub ]]; then _autostub; else compdef _autostub autostub; fi
`, "\t'%s') choices=(%s) ;;\n"},

	"fish": {`function __autostub_words
	set -l name ''
	set -l previous ''
	for word in (commandline -opc)
		if test -z "$name"; and not contains -- $previous -i --in; and contains -- $word %s
			set name $word
		end
		set previous $word
	end
	if contains -- $previous -i --in
		__fish_complete_directories (commandline -ct)
		return
	end
	switch $name
%s	end
end
complete -c autostub -f -a '(__autostub_words)'
complete -c autostub -F -n '__fish_seen_subcommand_from test'
`, "\tcase '%s'\n\t\tstring join \\n -- %s\n"},

	"powershell": {`Register-ArgumentCompleter -Native -CommandName autostub -ScriptBlock {
	param($current, $line, $cursor)
	$names = '%s' -split ' '
	$name = ''
	$previous = ''
	foreach ($word in $line.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor }) {
		if (-not $name -and $previous -notin '-i', '--in' -and "$word" -in $names) { $name = "$word" }
		$previous = "$word"
	}
	if ($previous -in '-i', '--in') { return }
	$words = switch ($name) {
%s	}
	$words -split ' ' | Where-Object { $_.StartsWith($current) }
}
`, "\t\t'%s' { '%s' }\n"},
}

func shells() []string { return slices.Sorted(maps.Keys(scripts)) }

func (s *session) completion(args []string) error {
	if len(args) != 1 || !slices.Contains(shells(), args[0]) {
		return usagef("completion takes the name of a shell: %s", strings.Join(shells(), ", "))
	}
	chosen := scripts[args[0]]
	table := commands()
	names := []string{"help"}
	for _, c := range table[1:] {
		names = append(names, c.name)
	}
	branches := fmt.Sprintf(chosen.branch, "help", strings.Join(names[1:], " "))
	for _, c := range table {
		branches += fmt.Sprintf(chosen.branch, c.name, strings.Join(c.completions(names), " "))
	}
	s.stdout.printf(chosen.frame, strings.Join(names, " "), branches)
	return nil
}

// completions returns the words that may follow a command.
func (c command) completions(commandNames []string) []string {
	var words []string
	switch c.name {
	case "":
		words = slices.Clone(commandNames)
	case "test":
		return []string{"--flags"}
	case "completion":
		return shells()
	}
	for _, f := range flagsNamed(c.flags) {
		for _, name := range f.names() {
			words = append(words, dashed(name))
		}
	}
	return append(words, "--help")
}
