# An inner fish, such as one that ssh has opened inside the pane's own shell, runs this file right after wtx.fish.

# A pane's own fish gets a long command through a file, which a fish on another host cannot read. So here wtx sends the
# command right after the key that calls this function, as one URL-encoded line.
function __wtx_load_line
    set -l encoded (command sh -c 'IFS= read -r line && printf %s "$line"' </dev/tty)
    builtin commandline -r -- (string unescape --style=url -- $encoded | string collect)
end

# __wtx_postexec will run when the line that loads this script ends. __wtx_preexec did not exist when that line began,
# so this sets what it would have set.
set -g __wtx_stopped_jobs_before (__wtx_count_stopped_jobs)

# This leaves the alternate screen, where wtx has hidden the set-up, and ends synchronized output (mode 2026).
# The H mark then gives the shell's dialect, user and host name.
builtin printf '\e[?1049l\e[?2026l\e]133;H;fish;%s;%s;;wtx=%s\a' "$USER" "$hostname" $__wtx_nonce
