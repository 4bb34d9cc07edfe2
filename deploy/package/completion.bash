# Completion for coterie. It asks the program's own help, so it always matches the program.
# shellcheck shell=bash

_coterie() {
    local word=${COMP_WORDS[COMP_CWORD]} asked=() pattern='[a-z][a-z-]*'
    if ((COMP_CWORD == 1)); then
        asked=()
    elif [[ $word == -* ]]; then
        asked=("${COMP_WORDS[@]:1:2}")
        pattern='--[a-z-]*'
    elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} == run ]]; then
        asked=(run)
    else
        return
    fi
    local terms
    terms=$("$1" "${asked[@]}" --help 2>/dev/null | sed -n "s/^  \($pattern\)\( .*\)\?$/\1/p")
    mapfile -t COMPREPLY < <(compgen -W "$terms" -- "$word")
}

complete -o default -F _coterie coterie
