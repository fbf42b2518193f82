# wtx points ZDOTDIR here. This file gives it back at once, so that zsh goes on to the user's own files,
# and adds the marks (OSC 133 and 7) at the first prompt, after those files have run.

typeset -g __wtx_nonce=$WTX_NONCE __wtx_bin=${PATH%%:*} __wtx_prompts=0 __wtx_options= __wtx_histchars=
if [[ -n $WTX_ZDOTDIR ]]; then ZDOTDIR=$WTX_ZDOTDIR; else unset ZDOTDIR; fi
[[ $WTX_STARTUP == none ]] && unsetopt rcs
unset WTX_NONCE WTX_ZDOTDIR WTX_STARTUP
[[ -o rcs && -r ${ZDOTDIR:-$HOME}/.zshenv ]] && source ${ZDOTDIR:-$HOME}/.zshenv

__wtx_mark() {
  builtin printf '\e]133;%s;wtx=%s\a' "$1" "$__wtx_nonce"
}

__wtx_precmd() {
  __wtx_mark "D;${1-$?}"
  builtin printf '\e]7;file://%s\a' "${${PWD//\%/%25}//[[:cntrl:]]/%3F}"
  __wtx_mark A
  export WTX_PROMPT=$$.$((++__wtx_prompts))
  __wtx_restore
  # Added at every prompt, since plugins that load late replace the hook and the keymaps.
  add-zle-hook-widget line-init __wtx_line_init
  local keymap
  for keymap in emacs viins vicmd; do bindkey -M $keymap '\e[9001~' __wtx_prepare; done
}

# Runs before a prompt, after the hooks. It stands in for one that an assignment to precmd_functions has dropped.
__wtx_mend() {
  local code=${1-$?}
  emulate -L zsh
  (( ${precmd_functions[(I)__wtx_precmd]} )) || __wtx_start $code
  return $code
}

__wtx_restore() {
  if [[ -n ${__wtx_options-} ]]; then setopt ${=__wtx_options}; fi
  if [[ -n ${__wtx_histchars-} ]]; then histchars=$__wtx_histchars; fi
  __wtx_options= __wtx_histchars=
}

__wtx_preexec() {
  __wtx_restore
  __wtx_mark C
  # Only where the user's files are read again, since a scheduled command changes $_ and $pipestatus.
  if [[ ${3-} == (|*[\;\&]\ )(source|.)\ *.z(shrc|profile)* ]]; then sched +0 __wtx_mend; fi
}

__wtx_line_init() {
  if [[ $CONTEXT == cont ]]; then __wtx_mark 'B;k=s'; elif [[ $CONTEXT == start ]]; then __wtx_mark B; fi
  return 0
}

# The notebook sends this key before each command. What was half typed goes to the kill ring,
# and for that one command "#" starts a comment and "!" is text, as in a script.
__wtx_prepare() {
  [[ -n $BUFFER ]] && zle .kill-buffer
  [[ -o interactive_comments ]] || __wtx_options+=' no_interactive_comments'
  setopt interactive_comments
  # The option for "!" has already been read for this line, but the character has not.
  __wtx_histchars=${__wtx_histchars:-$histchars}
  histchars=$'\x01\x02#'
  [[ $KEYMAP == vicmd ]] && zle .vi-insert
  return 0
}

__wtx_start() {
  local code=${1-$?} name
  emulate -L zsh
  trap - ZERR
  typeset -ga precmd_functions preexec_functions
  precmd_functions=(${precmd_functions:#__wtx_start} __wtx_precmd)
  preexec_functions=(${preexec_functions:#__wtx_preexec} __wtx_preexec)
  autoload -Uz add-zle-hook-widget
  zle -N __wtx_prepare
  whence -p wtx >/dev/null || PATH=$__wtx_bin:$PATH
  # The shell takes the ";" of `wtx new-tab ; split-pane`, so the second command must exist by itself.
  for name in new-tab split-pane focus-tab focus-pane move-focus; do
    whence $name >/dev/null || eval "$name() { WTX_CHAIN=1 command wtx $name \"\$@\"; }"
  done
  __wtx_precmd $code
}

precmd_functions+=(__wtx_start)
if [[ -o interactive ]]; then sched +0 __wtx_mend 0; fi
