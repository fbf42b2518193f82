# Sets variables without showing their values, for the notebook's secrets. It serves bash, zsh and every POSIX shell.
#
# wtx types a call of this function with a token, a word that the function repeats in its answer. That answer is the W
# mark, which says that the echo is off. wtx then sends lines of shell code, each after " #", so that a line which
# reached a prompt by accident would only be a comment. Any other line ends the reading. The function returns the status
# of the command before it, so that the next command still sees that status.
#
# A shell of its own does the reading, because ksh93's `read` would pass each line through its line editor. Where
# `printf` is a program, as in mksh, its arguments would show in `ps`, so the builtin `print` stands in for it.
__wtx_take_values() {
  {
    # Not every shell has `local`, so $1 keeps the earlier status and $2 the token.
    \set -- "$?" "$1"
    \eval "$(\command sh -c '
      unset code
      modes=$(stty -g) && stty -echo || exit
      printf "\033]133;W;%s;ready\007" "$1" >&0
      while IFS= read -r line; do
        case $line in " #"*) ;; *) break ;; esac
        code="$code${line#??};"
      done
      stty "$modes"
      case $(command -v printf) in /*) print -r -- "$code" ;; *) printf %s "$code" ;; esac' sh "$2")"
    \return "$1"
  } 2>/dev/null
}
