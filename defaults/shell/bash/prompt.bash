# The shell marks. The prompt strings carry A (a prompt starts), B (input starts) and C (output starts). A hook in
# PROMPT_COMMAND prints D (the command has ended, with this code).
#
# The hook runs in a subshell. There it cannot change the shell's state, and the user's DEBUG trap does not fire for it.
# Only when something must be changed, as after a theme has set PS1 anew, does it call __wtx_repair in the shell itself.

# From bash 5.1 on, PROMPT_COMMAND may be an array, and each element sees the command's own $?, $_ and PIPESTATUS.
__wtx_runs_each_element=
if (( BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501 )); then __wtx_runs_each_element=yes; fi

# DEBUG traps such as bash-preexec's ignore what runs while COMP_POINT is set, and the redirection sets it without a
# command. Redirections also hide the hook from `set -x`.
__wtx_repair_call='{ \__wtx_repair "$(\builtin trap -p DEBUG)"; } >/dev/null 2>&1 <<<"${COMP_POINT:=1}"'

# __wtx_status_hook must be the first thing in its element to see the command's status. __wtx_last_hook must come after
# the user's hooks. In an array, one element does both jobs, and element 0 stays the user's own.
if [[ $__wtx_runs_each_element ]]; then
  __wtx_status_hook='( \__wtx_report_end; \__wtx_begin_prompt ) >/dev/null 2>&1 || '$__wtx_repair_call
  __wtx_last_hook=$__wtx_status_hook
else
  # The `&&` keeps a failed status from ending a shell that has `set -e`, and leaves it in $? for the user's hooks.
  __wtx_status_hook='( \__wtx_report_end ) >/dev/null 2>&1 && ( \builtin : ) 2>/dev/null'
  __wtx_last_hook='( \__wtx_begin_prompt ) >/dev/null 2>&1 || '$__wtx_repair_call
fi

# The prompt strings only name these variables, so a program that inherits an exported PS1 prints no marks.
# \001 and \002 tell readline that what lies between them takes no room.
__wtx_prompt_mark=$'\001\e]133;A;wtx='$__wtx_nonce$'\a\002'
__wtx_input_mark=$'\001\e]133;B;wtx='$__wtx_nonce$'\a\002'
# The field k=s says that this is the secondary prompt, PS2, which asks for the rest of a command.
__wtx_more_input_mark=$'\001\e]133;B;k=s;wtx='$__wtx_nonce$'\a\002'
__wtx_output_mark=$'\e]133;C;wtx='$__wtx_nonce$'\a'

# WTX_PROMPT differs for each command line. By it, wtx knows which of its calls were typed on one line, joined by ";".
# PS0 adds one to it, in the subscript of an array that is never set, and so prints nothing.
__wtx_first_prompt_number=$(( $$ * 1000000 ))
__wtx_count_line='${__wtx_nothing[++WTX_PROMPT]-}'

# Prints the D mark and the directory (OSC 7), and returns the command's status.
__wtx_report_end() {
  builtin local status="$?" element
  builtin local code_field=";$status" path="${PWD//%/%25}"
  for element in "${PROMPT_COMMAND[@]}"; do
    # If something has been put in front of the hook, the status is not the command's. The mark then has no exit code,
    # rather than a wrong one.
    [[ $element == ?*"$__wtx_status_hook"* ]] && code_field=
  done
  builtin printf '\e]133;D%s;wtx=%s\a\e]7;file://%s\a' "$code_field" "$__wtx_nonce" "${path//[[:cntrl:]]/%3F}" >/dev/tty
  builtin return "$status"
}

# Readies the row for the prompt. It fails if __wtx_repair has work to do.
__wtx_begin_prompt() {
  if [[ -e ${__wtx_stray_input_flag-} ]]; then
    builtin command /bin/sh "$__wtx_stray_input_script" "$__wtx_nonce" "$__wtx_stray_input_flag" </dev/tty >/dev/tty
  fi
  # Until the first command line has run, there is no command's output to move past.
  [[ ${WTX_PROMPT-} == "$__wtx_first_prompt_number" ]] || __wtx_start_fresh_row
  __wtx_report_variables

  builtin local before="${PS0-}|${PS1-}|${PS2-}"
  __wtx_mark_prompt_strings
  [[ $before == "$PS0|$PS1|$PS2" && -z $__wtx_history_is_suspended ]] || builtin return 1
  __wtx_hook_is_in_place && builtin shopt -q promptvars
}

# Prints the V mark, which has the names of the shell's variables and none of their values. So the notebook can ask for
# one that is missing. This runs in a subshell, where the options may be changed.
__wtx_report_variables() {
  builtin set -B
  # Brace expansion (-B) makes "${!A@}" to "${!z@}", each of which lists the variables that start with its letter.
  builtin eval builtin set -- '"${!'{{A..Z},{a..z}}'@}"'
  builtin local IFS=,
  builtin printf '\e]133;V;wtx=%s;%s;end\a' "$__wtx_nonce" "$*" >/dev/tty
}

# Moves to a new row if the last output did not end its row, as zsh and fish do: a row's worth of spaces wraps only in
# that case. Without this, readline would erase that output when it redraws, since it takes its prompt to start at the
# left edge.
__wtx_start_fresh_row() {
  [[ ${COLUMNS-} == [1-9]* ]] && builtin printf '%*s\r\e[K' "$COLUMNS" '' >/dev/tty
}

# Puts the marks at the ends of PS0, PS1 and PS2, and takes them from anywhere else in those.
__wtx_mark_prompt_strings() {
  __wtx_mark_string PS1 __wtx_prompt_mark __wtx_input_mark
  __wtx_mark_string PS2 '' __wtx_more_input_mark
  PS0=${PS0-}
  PS0=${PS0//"$__wtx_count_line"/}
  __wtx_mark_string PS0 '' __wtx_output_mark
  if builtin shopt -q promptvars; then PS0=$__wtx_count_line$PS0; fi
}

# Takes the names of three variables: a prompt string, the mark for its start (if any), and the mark for its end.
__wtx_mark_string() {
  builtin local text="${!1-}" start='' end="\${$3-}"
  # An old mark may be there as a reference to its variable, or written out. Both forms are removed.
  text=${text//"$end"/}
  text=${text//"${!3}"/}
  if [[ $2 ]]; then
    start="\${$2-}"
    text=${text//"$start"/}
    text=${text//"${!2}"/}
  fi
  if ! builtin shopt -q promptvars; then
    # Variables in a prompt are not expanded, so it holds the marks themselves, which no other shell may inherit.
    start=${2:+${!2}}
    end=${!3}
    builtin export -n "$1"
  elif [[ $text == *'\' && $text != *'\\' ]]; then
    # A lone backslash would turn the mark's "$" into the prompt escape \$.
    text+='\'
  elif [[ $text == *'$' ]]; then
    # Without this empty pair, that "$" and the mark's own would read as $$.
    text+='\[\]'
  fi
  builtin printf -v "$1" %s "$start$text$end"
}

# Does the work that a subshell cannot do. It takes the output of `trap -p DEBUG`.
__wtx_repair() {
  # With the user's `set -a`, wtx's variables would be exported. `local -` turns that option back on at the return.
  builtin local -
  builtin set +o allexport
  builtin unset COMP_POINT
  __wtx_guard_debug_trap "$1"
  __wtx_resume_history_expansion
  __wtx_mark_prompt_strings
  __wtx_place_hook
  # Where prompts expand no variables, PS0 cannot count the lines.
  builtin shopt -q promptvars || [[ -z ${WTX_PROMPT-} ]] || WTX_PROMPT=$(( WTX_PROMPT + 1 ))
  builtin return 0
}

# The user's DEBUG trap is put inside this `case`, which skips wtx's own commands and changes neither $? nor $_.
__wtx_guard_opening='case "$BASH_COMMAND ${FUNCNAME[*]-}" in *__wtx_*) ;; *) '
__wtx_guard_closing=$'\n;; esac'

# This and the next two take the output of `trap -p`, such as: trap -- 'echo hello' DEBUG
# For a trap that is not set, that output is empty, or in POSIX mode: trap -- - DEBUG
__wtx_trap_is_set() {
  [[ $1 == "trap -- '"* && $1 != "trap -- '' "* ]]
}

__wtx_debug_trap_needs_guard() {
  __wtx_trap_is_set "$1" && [[ $1 != "trap -- '$__wtx_guard_opening"* ]]
}

__wtx_guard_debug_trap() {
  __wtx_debug_trap_needs_guard "$1" || builtin return 0
  # This splits the output of `trap -p` into its words, so that $3 is the trap's own code.
  builtin eval "\\builtin set -- $1"
  builtin trap -- "$__wtx_guard_opening$3$__wtx_guard_closing" DEBUG
}

# Succeeds if wtx's hooks are in PROMPT_COMMAND, in the places where __wtx_place_hook puts them.
__wtx_hook_is_in_place() {
  if [[ -z $__wtx_runs_each_element ]]; then
    [[ ${PROMPT_COMMAND-} == "$__wtx_status_hook"*"$__wtx_last_hook" ]]
  elif [[ ${PROMPT_COMMAND[*]-} == *"$__wtx_last_hook"* ]]; then
    # bash-preexec insists on the last place, and does not touch the prompt from there.
    [[ ${PROMPT_COMMAND[*]: -1} == "$__wtx_last_hook" || ${PROMPT_COMMAND[*]: -1} == __bp_interactive_mode ]]
  else
    builtin return 1
  fi
}

# Adds the hook to PROMPT_COMMAND, or moves it back to where it belongs.
__wtx_place_hook() {
  builtin local index own="${PROMPT_COMMAND-}"
  if __wtx_hook_is_in_place || __wtx_has_attribute r PROMPT_COMMAND; then builtin return 0; fi

  if [[ $__wtx_runs_each_element ]]; then
    PROMPT_COMMAND[0]=$own
    for index in "${!PROMPT_COMMAND[@]}"; do
      [[ ${PROMPT_COMMAND[index]} == "$__wtx_last_hook" ]] && builtin unset 'PROMPT_COMMAND[index]'
    done
    PROMPT_COMMAND+=("$__wtx_last_hook")
  else
    # Old copies of the hooks are replaced by ":" rather than removed, since a ";" after nothing is a syntax error.
    own=${own//"$__wtx_status_hook"/:}
    own=${own//"$__wtx_last_hook"/:}
    PROMPT_COMMAND=$__wtx_status_hook$'\n'$own$'\n'$__wtx_last_hook
    builtin export -n PROMPT_COMMAND
  fi
}

# Succeeds if the variable named by $2 has the attribute $1, which is one of the letters of `declare`.
__wtx_has_attribute() {
  builtin local -
  builtin set +o nounset
  [[ ${!2@a} == *"$1"* ]]
}
