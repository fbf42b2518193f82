# The keys by which the notebook enters a command. No keyboard has them; src/terminal/integration.ts sends them.
# A widget whose name starts with a dot is zsh's own, which no plugin can wrap.

# The user's histchars, while the notebook has changed them for one line.
__wtx_user_histchars=

# The keys are bound anew for each line, since `bindkey -d` and some plugins replace the keymaps.
__wtx_bind_keys() {
  builtin local keymap clear_line='\e[9001~' paste='\e[9005~\e[200~' enter='\e[9006~\r' leave_unfinished='\e[9009~'
  # No other shell has this key, so none of them runs a line that was meant for this one.
  builtin local enter_here='\e[9010~'${__wtx_nonce[1,6]}
  builtin zle -N __wtx_leave_unfinished
  builtin zle -N __wtx_clear_line
  builtin zle -N __wtx_paste_line
  builtin zle -N __wtx_enter_line
  for keymap in main emacs viins vicmd visual; do
    builtin bindkey -M $keymap $clear_line __wtx_clear_line $paste __wtx_paste_line $enter __wtx_enter_line
    builtin bindkey -M $keymap $leave_unfinished __wtx_leave_unfinished $enter_here __wtx_enter_line
  done
}

# Sends what was half typed to the kill ring. For the line that follows, "#" starts a comment and "!" is plain text, as
# in a script.
__wtx_clear_line() {
  builtin trap - DEBUG ZERR
  [[ -n $BUFFER ]] && builtin zle .kill-buffer
  # A plugin may be showing a suggestion for that text.
  POSTDISPLAY=
  REGION_ACTIVE=0
  [[ $KEYMAP == vicmd ]] && builtin zle .vi-insert

  # It is too late to turn history expansion off for this line. But zsh has not read histchars yet, so "!" and "^" are
  # replaced there by characters that no command has.
  __wtx_user_histchars=${__wtx_user_histchars:-$histchars}
  histchars=$'\x01\x02#'
  builtin trap $__wtx_turn_comments_on EXIT
  builtin return 0
}

# Sends an unfinished command to the kill ring, and starts a new prompt. PREBUFFER holds the lines before this one.
__wtx_leave_unfinished() {
  builtin trap - DEBUG ZERR
  builtin zle .copy-region-as-kill -- "$PREBUFFER$BUFFER"
  builtin zle .send-break
}

# Reads the pasted text into a variable, which keeps it out of the kill ring.
__wtx_paste_line() {
  builtin trap - DEBUG ZERR
  builtin zle .bracketed-paste __wtx_line
  BUFFER=$__wtx_line
  CURSOR=$#BUFFER
}

# Accepts the text as it was pasted, whatever a redraw hook has made of it since.
__wtx_enter_line() {
  builtin trap - DEBUG ZERR
  BUFFER=$__wtx_line
  if [[ ${widgets[zle-line-finish]} == user:__wtx_line_finish ]]; then
    # The last line was interrupted before its wrapper had run.
    builtin zle -A __wtx_user_line_finish zle-line-finish
  fi
  if (( $+widgets[zle-line-finish] )); then
    # For this line, a wrapper stands in for that widget.
    builtin zle -A zle-line-finish __wtx_user_line_finish
    builtin zle -N zle-line-finish __wtx_line_finish
  else
    builtin unset __wtx_line
  fi
  builtin zle .accept-line
}

# Runs after the user's line-finish widget. It undoes any change to the text, and gives that widget its place back.
__wtx_end_line() {
  builtin trap - DEBUG ZERR
  if (( $+__wtx_line )) && [[ $BUFFER != "$__wtx_line" ]]; then BUFFER=$__wtx_line; fi
  builtin unset __wtx_line
  builtin zle -A __wtx_user_line_finish zle-line-finish
  builtin return 0
}

__wtx_restore_histchars() {
  [[ -n $__wtx_user_histchars ]] && histchars=$__wtx_user_histchars
  __wtx_user_histchars=
}

# These two run as EXIT traps, with the user's options and aliases. The flag is an array, which ALL_EXPORT leaves alone.
__wtx_turn_comments_on='[[ -o interactive_comments ]] || {
  \builtin typeset -ga __wtx_comments_were_off
  __wtx_comments_were_off=(yes)
  \builtin setopt interactive_comments
}'
__wtx_turn_comments_off='{
  \builtin unset __wtx_comments_were_off
  \builtin unsetopt interactive_comments
} 2>/dev/null'
