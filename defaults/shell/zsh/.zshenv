# wtx points ZDOTDIR at this folder. This file restores the user's ZDOTDIR at once, so that zsh goes on to the user's
# own files. The shell marks (OSC 133), by which wtx knows where each command starts and how it ended, are added after
# those files have run.

# The nonce is a random word that every mark carries, so that printed text cannot pass for this shell's marks.
__wtx_nonce=$WTX_NONCE
# wtx has put the folder of its own command first in PATH. It is put back later if the user's files drop it.
__wtx_bin_folder=${PATH%%:*}
# While this file exists, the terminal's unread input is not meant for this shell. See drop-stray-input.sh.
__wtx_stray_input_flag=$WTX_STRAY_INPUT_FLAG
__wtx_stray_input_script=$ZDOTDIR/../drop-stray-input.sh

# Functions that are defined under `emulate -c` run with these options, whatever options the user sets later.
\builtin emulate -R zsh +o aliases +o xtrace +o debug_before_cmd -o local_traps -c 'builtin source $ZDOTDIR/hooks.zsh'

\builtin source $ZDOTDIR/wrappers.zsh

if [[ -n $WTX_ZDOTDIR ]]; then ZDOTDIR=$WTX_ZDOTDIR; else \builtin unset ZDOTDIR; fi
# WTX_STARTUP is "none" if the user asked for no start-up files, as with `zsh -f`.
if [[ $WTX_STARTUP == none ]]; then \builtin unsetopt rcs; fi
\builtin unset WTX_NONCE WTX_STRAY_INPUT_FLAG WTX_ZDOTDIR WTX_STARTUP

# A scheduled command runs just before the first prompt, and the user's files cannot drop it as they can a hook.
# It keeps $? and $_. The `&&` keeps a status other than 0 from firing a ZERR trap.
if [[ -o interactive ]]; then
  \builtin sched +0 '{ \__wtx_start $? "$_" && \builtin : "$_" } 2>/dev/null'
fi

if [[ -o rcs && -r ${ZDOTDIR:-$HOME}/.zshenv ]]; then \builtin source "${ZDOTDIR:-$HOME}/.zshenv"; fi
