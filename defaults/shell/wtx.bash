# wtx has bash read this file in place of its start-up files. It reads those files itself, and then adds the shell marks
# (OSC 133) by which wtx knows where each command starts and how it ended. WTX_STARTUP says which files to read.
#
# Nothing that the user defines may change this code. So every function is parsed before the user's aliases exist, and
# builtins are called through `builtin`, in case a function has taken their name.

# The system's own bashrc may have been read already, and may have defined aliases.
\builtin shopt -u expand_aliases

# The nonce is a random word that every mark carries, so that printed text cannot pass for this shell's marks.
__wtx_nonce=$WTX_NONCE
# WTX_STARTUP is "rc" for ~/.bashrc, "login" for the profile files, or "none".
__wtx_startup=$WTX_STARTUP
# wtx has put the folder of its own command first in PATH. It is put back later if the user's files drop it.
__wtx_bin_folder=${PATH%%:*}
__wtx_folder=${BASH_SOURCE[0]%/*}
# While this file exists, the terminal's unread input is not meant for this shell. See drop-stray-input.sh.
__wtx_stray_input_flag=$WTX_STRAY_INPUT_FLAG
__wtx_stray_input_script=$__wtx_folder/drop-stray-input.sh

builtin source "$__wtx_folder/bash/prompt.bash"
builtin source "$__wtx_folder/bash/keys.bash"
builtin source "$__wtx_folder/bash/startup.bash"
builtin source "$__wtx_folder/values.sh"

# The group is parsed whole before any of it runs. The user's files are read outside any function, where their
# `declare` makes global variables. The `&&` keeps a file's last status from ending a shell that has `set -e`.
{
  __wtx_before_user_files
  if [[ $__wtx_system_file ]]; then builtin source "$__wtx_system_file"; fi
  if [[ $__wtx_user_file ]]; then builtin source "$__wtx_user_file"; fi
  # A function cannot see its caller's traps, so they are passed to it. The last argument becomes $_ again.
  { __wtx_after_user_files "$?" "$(\builtin trap -p DEBUG)" "$(\builtin trap -p RETURN)" "$_"; } >/dev/null 2>&1
} && (builtin :) 2>/dev/null
