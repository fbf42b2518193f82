# wtx starts bash with this file in place of ~/.bashrc. It loads the user's own files first, then adds the marks
# (OSC 133 and 7) by which wtx knows where each command starts, how it ended, and the directory.

__wtx_nonce=$WTX_NONCE __wtx_startup=$WTX_STARTUP __wtx_bin=${PATH%%:*} __wtx_prompts=0
unset WTX_NONCE WTX_STARTUP

if [[ $__wtx_startup == login ]]; then
  [[ -r /etc/profile ]] && . /etc/profile
  for __wtx_file in ~/.bash_profile ~/.bash_login ~/.profile; do
    [[ -r $__wtx_file ]] && { . "$__wtx_file"; break; }
  done
elif [[ $__wtx_startup == rc && -r ~/.bashrc ]]; then
  . ~/.bashrc
fi
type -P wtx >/dev/null || PATH=$__wtx_bin:$PATH

__wtx_finished() {
  local status=${1-$?} path=${PWD//%/%25}
  printf '\e]133;D;%s;wtx=%s\a\e]7;file://%s\a' "$status" "$__wtx_nonce" "${path//[[:cntrl:]]/%3F}"
  if [[ ${__wtx_history_expansion-} ]]; then set -H; __wtx_history_expansion=; fi
  __wtx_marked=1
  export WTX_PROMPT=$$.$((++__wtx_prompts))
  return "$status"
}

# Runs after the user's own hooks, since they may set the prompt anew each time. It succeeds, for `set -e` and ERR traps.
__wtx_mark_prompt() {
  local status=$? tag="wtx=$__wtx_nonce"
  [[ ${__wtx_marked-} ]] || __wtx_finished "$status" || :
  __wtx_marked=
  local start="\[\e]133;A;$tag\a\]" end="\[\e]133;B;$tag\a\]" more="\[\e]133;B;k=s;$tag\a\]" run="\e]133;C;$tag\a"
  PS1=${PS1-} PS2=${PS2-} PS0=${PS0-}
  PS1=${PS1//"$start"/}
  PS1=$start${PS1//"$end"/}$end PS2=${PS2//"$more"/}$more PS0=${PS0//"$run"/}$run
  export -n PS0 PS1 PS2 PROMPT_COMMAND
}

# Each hook hides its trace from `set -x`, and stands on a line of its own, by which bash-preexec knows it for a hook.
__wtx_add_hooks() {
  local first=$'{\n__wtx_finished && :\n} 2>/dev/null' last=$'{\n__wtx_mark_prompt\n} 2>/dev/null'
  [[ ${PROMPT_COMMAND[*]-} == *__wtx_mark_prompt* ]] && return
  if [[ ${PROMPT_COMMAND+set} && ${PROMPT_COMMAND@a} == *r* ]]; then
    # As where commands are audited.
    printf '\e]133;none;wtx=%s\a' "$__wtx_nonce" >/dev/tty
  elif (( BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501 )); then
    # Each element runs with the command's status, and a plain assignment replaces only the first.
    PROMPT_COMMAND[0]=${PROMPT_COMMAND-}
    PROMPT_COMMAND+=("$last")
  else
    PROMPT_COMMAND=$first$'\n'${PROMPT_COMMAND-}$'\n'$last
  fi
}
__wtx_add_hooks
# A file that is sourced later may replace them all.
[[ $(trap -p RETURN) ]] || trap '{ __wtx_add_hooks "$_"; } 2>/dev/null' RETURN

# The notebook sends this key before each command. What was half typed goes to the kill ring, and
# "!" is text for that one command, as it is in a script.
__wtx_prepare() {
  if [[ $- == *H* ]]; then set +H; __wtx_history_expansion=1; fi
}
for __wtx_keymap in emacs vi-insert; do
  bind -m $__wtx_keymap '"\e[9002~": kill-whole-line'
  bind -m $__wtx_keymap -x '"\e[9003~": __wtx_prepare'
  bind -m $__wtx_keymap '"\e[9001~": "\e[9002~\e[9003~"'
done 2>/dev/null
bind -m vi-command '"\e[9001~": "A\e[9002~\e[9003~"' 2>/dev/null

# The shell takes the ";" of `wtx new-tab ; split-pane`, so the second command must exist by itself.
for __wtx_name in new-tab split-pane focus-tab focus-pane move-focus; do
  type -t $__wtx_name >/dev/null || eval "function $__wtx_name { WTX_CHAIN=1 command wtx $__wtx_name \"\$@\"; }" 2>/dev/null
done
unset __wtx_startup __wtx_bin __wtx_file __wtx_keymap __wtx_name
