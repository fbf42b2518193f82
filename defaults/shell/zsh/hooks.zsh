# The hooks that print the shell marks: A (a prompt starts), B (input starts), C (output starts) and D (the command has
# ended, with this code).
#
# .zshenv loads this file and keys.zsh so that their functions always run with zsh's default options and no aliases.
# Builtins are called through `builtin`, in case a function has taken their name. Each function that zsh calls begins by
# turning off the user's DEBUG and ZERR traps, which come back when it returns.

# This holds the letter of the last mark that __wtx_mark printed.
__wtx_last_mark=none
# This is 1 from when zsh has read a line with a command until that command starts.
__wtx_is_command_due=0
__wtx_prompt_count=0
__wtx_wrapper_count=0

builtin source $ZDOTDIR/keys.zsh
builtin source $ZDOTDIR/../values.sh

# Marks go straight to the terminal, since the shell's own output may be redirected.
__wtx_mark() {
  __wtx_last_mark=${1[1]}
  builtin printf '\e]133;%s;wtx=%s\a' "$1" "$__wtx_nonce" >/dev/tty
}

# Runs once, just before the first prompt. It takes the status of the user's last file, and returns it.
__wtx_start() {
  builtin trap - DEBUG ZERR
  builtin local name
  builtin whence -p wtx >/dev/null || PATH=$__wtx_bin_folder:$PATH
  builtin unset __wtx_bin_folder
  # In `wtx new-tab ; split-pane`, the shell splits the line at ";" and looks for a command called split-pane. So this
  # defines such commands, each of which calls wtx. WTX_CHAIN has the call go on where the one before it ended.
  for name in new-tab split-pane focus-tab focus-pane move-focus; do
    builtin whence $name >/dev/null || builtin eval "$name() { WTX_CHAIN=1 command wtx $name \"\$@\" }"
  done
  __wtx_report_end $1
  __wtx_begin_prompt
  builtin return $1
}

# The first of the precmd hooks, so that what the others print is not taken for the command's output.
__wtx_first_precmd() {
  __wtx_status=$? && builtin trap - DEBUG ZERR
  # Some plugins call the hooks themselves to refresh the prompt. No command has ended then. When zsh calls a hook,
  # its context is just "shfunc", and a bare `zle` fails because the line editor is not active.
  [[ $ZSH_EVAL_CONTEXT == shfunc ]] && ! builtin zle && __wtx_report_end $__wtx_status
  builtin return 0
}

# The last of the precmd hooks. It starts the prompt, and undoes what __wtx_clear_line (keys.zsh) set for one line.
__wtx_last_precmd() {
  __wtx_status=$? && builtin trap - DEBUG ZERR
  if [[ $ZSH_EVAL_CONTEXT == shfunc ]] && ! builtin zle; then
    [[ $__wtx_last_mark == D ]] || __wtx_report_end $__wtx_status
    __wtx_begin_prompt
    __wtx_restore_histchars
    # Options that a function sets are undone when it returns, but its EXIT trap runs after that.
    [[ -n $__wtx_comments_were_off ]] && builtin trap $__wtx_turn_comments_off EXIT
  fi
  builtin return 0
}

# Prints the C mark. The line has been parsed by now, so this too undoes what __wtx_clear_line set for it.
__wtx_preexec() {
  builtin trap - DEBUG ZERR
  __wtx_is_command_due=0
  __wtx_mark C
  __wtx_restore_histchars
  [[ -n $__wtx_comments_were_off ]] && builtin trap $__wtx_turn_comments_off EXIT
  builtin return 0
}

# Gets each line that zsh has read, as a history hook. A failed history expansion cuts the text short of its line end.
__wtx_note_line() {
  builtin trap - DEBUG ZERR
  builtin local text=${1//[[:space:]]}
  [[ $1 != *$'\n' || $text == [^\#]* ]] && __wtx_is_command_due=1
  builtin return 0
}

# Prints the D mark with this code, and the directory (OSC 7).
__wtx_report_end() {
  builtin local code=$1 interrupted=130
  # When zsh drops a line, as with "event not found" or a syntax error, it keeps the code of the command before.
  (( __wtx_is_command_due && code != interrupted )) && [[ $__wtx_last_mark == B ]] && code=1
  __wtx_is_command_due=0
  __wtx_mark "D;$code"
  builtin printf '\e]7;file://%s\a' "${${PWD//\%/%25}//[[:cntrl:]]/%3F}" >/dev/tty
}

# Prints the A mark, and puts back any hook that the last command has replaced.
__wtx_begin_prompt() {
  if [[ -e $__wtx_stray_input_flag ]]; then
    command /bin/sh $__wtx_stray_input_script $__wtx_nonce $__wtx_stray_input_flag </dev/tty >/dev/tty 2>/dev/null
  fi
  # The V mark has the names of the shell's variables, so that the notebook can ask for one that is missing.
  builtin printf '\e]133;V;wtx=%s;%s;end\a' "$__wtx_nonce" "${(j:,:)${(@k)parameters[(I)[A-Za-z]*]}}" >/dev/tty
  __wtx_mark A
  # WTX_PROMPT differs for each command line. By it, wtx knows which of its calls were typed on one line, joined by ";".
  (( __wtx_prompt_count += 1 ))
  builtin export WTX_PROMPT=$$.$__wtx_prompt_count

  # The subscript (Ie) gives a hook's index in the array, or 0 if it is missing.
  (( ${precmd_functions[(Ie)__wtx_first_precmd]:-0} )) || precmd_functions=(__wtx_first_precmd $precmd_functions)
  (( ${precmd_functions[(Ie)__wtx_last_precmd]:-0} )) || precmd_functions+=(__wtx_last_precmd)
  (( ${preexec_functions[(Ie)__wtx_preexec]:-0} )) || preexec_functions+=(__wtx_preexec)
  (( ${zshaddhistory_functions[(Ie)__wtx_note_line]:-0} )) || zshaddhistory_functions+=(__wtx_note_line)
  __wtx_wrap_line_init
}

# Has the line editor call __wtx_line_init when it starts, and then whatever widget it called before. Plugins that load
# late replace or wrap that widget, so each of wtx's wrappers has a number of its own.
__wtx_wrap_line_init() {
  builtin local current=${widgets[zle-line-init]}
  [[ $current == user:__wtx_line_init* ]] && builtin return
  if [[ -z $current ]]; then
    builtin zle -N zle-line-init __wtx_line_init
    builtin return
  fi
  (( __wtx_wrapper_count += 1 ))
  builtin local wrapper=__wtx_line_init_$__wtx_wrapper_count template=__wtx_line_init_template
  builtin zle -A zle-line-init ${wrapper}_earlier
  # Before zsh 5.8 there is no `functions -c`, and the copy runs with this file's options in place of the user's.
  builtin functions -c $template $wrapper 2>/dev/null || functions[$wrapper]=$functions[$template]
  builtin zle -N zle-line-init $wrapper
}

# Prints the B mark. It takes the name of the wrapper that called it, and fails if that wrapper is already running,
# as it is when add-zle-hook-widget has made the two widgets call each other.
__wtx_line_init() {
  __wtx_status=$? && builtin trap - DEBUG ZERR
  # ${(M)funcstack:#PATTERN} lists the running functions that match, and <-> matches any number.
  (( ${#${(M)funcstack:#$1}} > 1 )) && builtin return 1
  # Only the outermost wrapper prints the mark.
  builtin local -a other_wrappers
  other_wrappers=(${${(M)funcstack:#__wtx_line_init_<->}:#$1})
  (( $#other_wrappers )) && builtin return 0

  # CONTEXT is "cont" at the secondary prompt (k=s), which asks for the rest of a command, and "start" at the main one.
  if [[ $CONTEXT == cont ]]; then
    __wtx_mark 'B;k=s'
  elif [[ $CONTEXT == start ]]; then
    # The precmd hooks have not run if the last command dropped them, or if an earlier hook failed.
    [[ $__wtx_last_mark == C ]] && __wtx_report_end $__wtx_status
    [[ $__wtx_last_mark == D ]] && __wtx_begin_prompt
    __wtx_bind_keys
    __wtx_mark B
  fi
  builtin return 0
}
