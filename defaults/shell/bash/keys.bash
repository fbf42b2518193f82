# The keys by which the notebook enters a command. No keyboard has them; src/terminal/integration.ts sends them.

__wtx_bind_keys() {
  builtin local keymap
  builtin local clear_line='\e[9001~' kill_line='\e[9002~' literal_line='\e[9003~' end_of_line='\e[9008~'
  builtin local paste='\e[9005~\e[200~' enter='\e[9006~\r'
  # No other shell has this key, so none of them runs a line that was meant for this one.
  builtin local enter_here="\\e[9010~${__wtx_nonce:0:6}"

  # wtx sends literal_line only for text that has "!" or "^". With other history characters, every line needs it.
  builtin local clear_line_keys="$kill_line${histchars:+$literal_line}"

  for keymap in emacs vi-insert; do
    # What was half typed goes to the kill ring.
    builtin bind -m "$keymap" "\"$kill_line\": kill-whole-line"
    builtin bind -m "$keymap" "\"$clear_line\": \"$clear_line_keys\""
    # A command's last argument becomes $_, so passing $_ preserves it for the user's next command.
    builtin bind -m "$keymap" -x "\"$literal_line\": { __wtx_suspend_history_expansion \"\$_\"; } 2>/dev/null"
    # The keys for paste and enter go straight to readline's own functions, whatever the user has bound to a paste or to
    # Enter.
    builtin bind -m "$keymap" "\"$paste\": bracketed-paste-begin"
    builtin bind -m "$keymap" "\"$enter\": accept-line"
    builtin bind -m "$keymap" "\"$enter_here\": accept-line"
  done
  builtin bind -m vi-command "\"$end_of_line\": vi-append-eol"
  builtin bind -m vi-command "\"$clear_line\": \"$end_of_line$clear_line_keys\""
}

# Makes "!" plain text until the next prompt, as it is in a script. Unlike `set +H`, this leaves $- as it is.
# With `local -`, the options that the function sets are undone when it returns.
__wtx_suspend_history_expansion() {
  builtin local -
  builtin set +o allexport
  if [[ $- == *H* && -z $__wtx_history_is_suspended ]]; then
    __wtx_history_is_suspended=yes
    # The array holds whether histchars was set, and then its value.
    __wtx_user_histchars=("${histchars+set}" "${histchars-}")
    histchars=
  fi
}

# Gives the user's histchars back. __wtx_repair (prompt.bash) calls this before the next prompt.
__wtx_resume_history_expansion() {
  builtin local was_set="${__wtx_user_histchars[0]-}" value="${__wtx_user_histchars[1]-}"
  # If histchars is no longer empty, the command itself has set it.
  if [[ $__wtx_history_is_suspended && -z ${histchars-} ]]; then
    if [[ $was_set ]]; then histchars=$value; else builtin unset histchars; fi
  fi
  __wtx_history_is_suspended=
}

__wtx_history_is_suspended=
