# The last thing that an inner bash, zsh or POSIX shell runs.

# wtx has typed two lines: the probe, which asked what shell this is, and the loader, which read this script. This takes
# both out of bash's history. They are recognised by the "133;W;" in them, and deleted by the number that starts each.
if [ -n "${BASH_VERSION-}" ]; then
  for __wtx_line in loader probe; do
    __wtx_line=$(HISTTIMEFORMAT= \builtin history 1)
    case $__wtx_line in *'133;W;'*) \builtin history -d $((${__wtx_line%%[!0-9 ]*})) ;; esac
  done
fi
\unset __wtx_line __wtx_script __wtx_posix_script
case $__wtx_user_options in *a*) \set -a ;; esac

# This leaves the alternate screen, where wtx has hidden the set-up, and ends synchronized output (mode 2026).
# The H mark then gives the shell's dialect, user, host name and option letters.
\printf '\033[?1049l\033[?2026l\033]133;H;%s;%s;%s;%s;wtx=%s\007' "$__wtx_dialect" \
  "$(\command id -un 2>/dev/null)" "$(\command uname -n 2>/dev/null)" "$-" "$__wtx_nonce"
