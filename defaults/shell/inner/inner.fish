# This follows wtx.fish in an inner fish.

# A long command cannot come through a file on another host. It follows the key instead, as one URL-encoded line.
function __wtx_load_line
    set -l encoded (command sh -c 'IFS= read -r line && printf %s "$line"' </dev/tty)
    builtin commandline -r -- (string unescape --style=url -- $encoded | string collect)
end

# The loader's own line ends like any other, but it began before there was a hook to prepare for that.
set -g __wtx_stopped_jobs_before (__wtx_count_stopped_jobs)

# This leaves the alternate screen, where wtx has hidden the set-up, and says who and where the shell is.
builtin printf '\e[?1049l\e[?2026l\e]133;H;fish;%s;%s;;wtx=%s\a' "$USER" "$hostname" $__wtx_nonce
