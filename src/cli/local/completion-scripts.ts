/**
 * The scripts that `wtx completion SHELL` prints.
 * Each only passes the typed words to `wtx completion SHELL -- WORD...`, which answers with one candidate a line.
 * An answer of `:file` or `:directory` leaves the work to the shell.
 */

export const SHELLS = ['bash', 'zsh', 'fish'] as const

// A template literal cannot hold a backtick or a shell's `${`. So the scripts use this constant for a backtick, and
// write `@{`, which `completionScript` turns into `${`.
const BACKTICK = '`'

/** bash does not quote what it inserts, so `_wtx_quote` quotes a candidate in the way that the typed word began. */
const BASH_SCRIPT = String.raw`_wtx_quote() {
  case $word in
    \'*) printf '%s\n' "$1" | sed "s/'/'\\\\''/g" ;;
    \"*) printf '%s\n' "$1" | sed 's/[\\"$${BACKTICK}]/\\&/g' ;;
    *) printf %q "$1" ;;
  esac
}
_wtx() {
  local IFS=$'\n' word="@{COMP_WORDS[COMP_CWORD]}" found candidate
  found=($(wtx completion bash -- "@{COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
  COMPREPLY=()
  case @{found[0]-} in
    :file) compopt -o filenames 2>/dev/null; COMPREPLY=($(compgen -f -- "$word")) ;;
    :directory) compopt -o filenames 2>/dev/null; COMPREPLY=($(compgen -d -- "$word")) ;;
    *) for candidate in "@{found[@]}"; do COMPREPLY+=("$(_wtx_quote "$candidate")"); done ;;
  esac
}
complete -F _wtx wtx
`

/** The last line lets the script work both as a file on `fpath` and through `eval`. */
const ZSH_SCRIPT = String.raw`#compdef wtx
_wtx() {
  local -a found
  found=(@{(f)"$(wtx completion zsh -- "@{(@)words[2,CURRENT]}" 2>/dev/null)"})
  case $found[1] in
    :file) _files ;;
    :directory) _files -/ ;;
    *) compadd -a found ;;
  esac
}
if [[ $funcstack[1] == _wtx ]]; then _wtx "$@"; elif (( $+functions[compdef] )); then compdef _wtx wtx; fi
`

const FISH_SCRIPT = String.raw`function __wtx_complete
    set -l word (commandline -ct)
    set -l found (wtx completion fish -- (commandline -opc)[2..] "$word" 2>/dev/null)
    switch "$found[1]"
        case :file
            __fish_complete_path "$word"
        case :directory
            __fish_complete_directories "$word"
        case '*'
            string join \n -- $found
    end
end
complete -c wtx -f -a '(__wtx_complete)'
`

const SCRIPTS = { bash: BASH_SCRIPT, zsh: ZSH_SCRIPT, fish: FISH_SCRIPT }

export function completionScript(shell: (typeof SHELLS)[number]): string {
  return SCRIPTS[shell].replaceAll('@{', '${')
}
