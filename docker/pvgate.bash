# shellcheck shell=bash
# Completion for pvgate. The program knows its own words; where it has none, file names are offered.
_pvgate() {
    mapfile -t COMPREPLY < <("$1" complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _pvgate pvgate
