# What runs once, just before and just after the user's own start-up files.

# A login shell ignores --rcfile, but in POSIX mode it reads the file that ENV names, and no other. So wtx starts such a
# shell in that mode, and this function undoes all that the mode has changed.
__wtx_leave_posix_mode() {
  builtin set +o posix
  builtin shopt -u inherit_errexit
  # These two variables have other defaults in POSIX mode.
  [[ ${HISTFILE-} == ~/.sh_history ]] && HISTFILE=~/.bash_history
  [[ ${MAILCHECK-} == 600 ]] && MAILCHECK=60
  # wtx has pointed ENV at its own script, and has kept the user's value, if any, in WTX_USER_ENV.
  if [[ ${WTX_USER_ENV+set} ]]; then
    ENV=$WTX_USER_ENV
  else
    builtin unset ENV
  fi
}

# Chooses the files that bash would have read by itself.
__wtx_before_user_files() {
  builtin local file
  [[ $__wtx_startup == rc ]] || __wtx_leave_posix_mode
  builtin unset WTX_NONCE WTX_STRAY_INPUT_FLAG WTX_STARTUP WTX_SCRIPT WTX_USER_ENV
  builtin shopt -s expand_aliases

  __wtx_system_file=
  __wtx_user_file=
  if [[ $__wtx_startup == login ]]; then
    [[ -r /etc/profile ]] && __wtx_system_file=/etc/profile
    for file in ~/.bash_profile ~/.bash_login ~/.profile; do
      [[ -z $__wtx_user_file && -r $file ]] && __wtx_user_file=$file
    done
  elif [[ $__wtx_startup == rc && -r ~/.bashrc ]]; then
    __wtx_user_file=~/.bashrc
  fi
}

# In `wtx new-tab ; split-pane`, the shell splits the line at ";" and looks for a command called split-pane. So this
# defines such commands, each of which calls wtx. WTX_CHAIN has the call go on where the one before it ended.
__wtx_define_chained_commands() {
  builtin local name
  for name in new-tab split-pane focus-tab focus-pane move-focus; do
    builtin type -t "$name" || builtin eval "function $name { WTX_CHAIN=1 \\command wtx $name \"\$@\"; }"
  done
}

# Adds the marks, keys and commands of wtx. The caller discards its output, such as what `type` prints.
# It takes the status of the user's last file, which it returns, and the output of `trap -p` for DEBUG and for RETURN.
__wtx_after_user_files() {
  builtin local - status="$1" debug_trap="$2" return_trap="$3"
  builtin set +o allexport

  builtin type -P wtx || PATH=$__wtx_bin_folder:$PATH
  __wtx_define_chained_commands
  __wtx_bind_keys
  builtin export WTX_PROMPT="$__wtx_first_prompt_number"

  if __wtx_has_attribute r PROMPT_COMMAND || __wtx_has_attribute r PS1; then
    # Systems that audit commands make PROMPT_COMMAND or PS1 read-only. This mark tells wtx that no further marks will
    # come.
    builtin printf '\e]133;none;wtx=%s\a' "$__wtx_nonce" >/dev/tty
  else
    __wtx_trap_is_set "$return_trap" || __wtx_watch_sourced_files "$debug_trap"
    __wtx_repair "$debug_trap"
  fi
  builtin unset __wtx_startup __wtx_bin_folder __wtx_folder __wtx_system_file __wtx_user_file
  builtin return "$status"
}

# When start-up files are read again, they may drop or displace wtx's hook, or set their DEBUG trap anew. A RETURN trap
# mends that before the next prompt. It shows in `trap -p`, so it is only set where those files may do such a thing.
# This takes the output of `trap -p DEBUG`.
__wtx_watch_sourced_files() {
  builtin local debug_trap="$1" trap_output='"$(\builtin trap -p DEBUG)"'
  # With `set -T`, the trap would also run after every function.
  [[ $- == *T* ]] && builtin return 0
  if __wtx_trap_is_set "$debug_trap" || __wtx_user_hooks_may_displace_ours; then
    builtin trap "( \\__wtx_survived_source $trap_output ) 2>/dev/null ||
      { \\__wtx_mend_after_source $trap_output \"\$_\"; } 2>/dev/null" RETURN
  fi
}

# Succeeds if the user's files set PROMPT_COMMAND in a way that could disturb wtx's hook when they are read again.
# Where each element runs, a plain assignment changes only element 0, so only files that use an array can do that.
__wtx_user_hooks_may_displace_ours() {
  if [[ $__wtx_runs_each_element ]]; then __wtx_has_attribute a PROMPT_COMMAND; else [[ ${PROMPT_COMMAND-} ]]; fi
}

# Succeeds if the file that was just sourced has left nothing to mend. It takes the output of `trap -p DEBUG`.
__wtx_survived_source() {
  __wtx_hook_is_in_place && ! __wtx_debug_trap_needs_guard "$1"
}

__wtx_mend_after_source() {
  __wtx_guard_debug_trap "$1"
  __wtx_place_hook
}
