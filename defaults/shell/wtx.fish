# wtx has fish read this file after the user's own. It adds the marks (OSC 133 and 7) by which wtx knows
# where each command starts, how it ended, and the directory.

set -g __wtx_nonce $WTX_NONCE
set -g __wtx_status 0
set -e WTX_NONCE

function __wtx_mark
    printf '\e]133;%s;wtx=%s\a' $argv[1] $__wtx_nonce
end

function __wtx_preexec --on-event fish_preexec
    __wtx_mark C
end

function __wtx_postexec --on-event fish_postexec
    set -g __wtx_status $status
end

# A line that does not parse never runs, and fish goes back to editing it with no new prompt event.
function __wtx_posterror --on-event fish_posterror
    __wtx_mark 'D;2'
end

function __wtx_cancel --on-event fish_cancel
    __wtx_mark 'D;130'
end

function __wtx_prompt --on-event fish_prompt
    __wtx_mark "D;$__wtx_status"
    printf '\e]7;file://%s\a' (string escape --style=url -- $PWD)
    __wtx_mark A

    # Checked at every prompt, since the user may choose another at any time.
    if not functions fish_prompt | string match -q '*__wtx_mark B*'
        functions -e __wtx_own_prompt
        functions -c fish_prompt __wtx_own_prompt
        function fish_prompt
            set -l lines (__wtx_own_prompt)
            printf '%s' (string join \n -- $lines | string collect)
            __wtx_mark B
        end
    end
    # The notebook sends this key before each command. What was half typed goes to the kill ring.
    for mode in default insert
        bind -M $mode \e\[9001~ end-of-buffer kill-whole-line
    end
end

# The shell takes the ";" of `wtx new-tab ; split-pane`, so the second command must exist by itself.
for name in new-tab split-pane focus-tab focus-pane move-focus
    type -q $name; or eval "function $name; WTX_CHAIN=1 command wtx $name \$argv; end"
end
set -e name
