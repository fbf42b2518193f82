# wtx has fish read this file after the user's own. It adds the marks (OSC 133 and 7) by which wtx knows
# where each command starts, how it ended, and the directory.

set -g __wtx_nonce $WTX_NONCE
set -g __wtx_status 0
set -g __wtx_stopped 0
set -g __wtx_prompts 0
set -g __wtx_handover $WTX_HANDOVER
set -e WTX_NONCE WTX_HANDOVER

function __wtx_mark
    printf '\e]133;%s;wtx=%s\a' $argv[1] $__wtx_nonce
end

function __wtx_stopped_jobs
    LC_ALL=C jobs 2>/dev/null | string match -r '\tstopped\t' | count
end

function __wtx_preexec --on-event fish_preexec
    set -g __wtx_stopped (__wtx_stopped_jobs)
    set -g __wtx_generation $status_generation
    __wtx_mark C
end

function __wtx_postexec --on-event fish_postexec
    set -g __wtx_status $status
    # A job in the background, or `set`, leaves the status of the command before. So do fish's own errors, from 121 on,
    # as far as the count of statuses goes.
    if test -n "$status_generation" -a "$status_generation" = "$__wtx_generation"
        if test $__wtx_status -lt 121; or string match -qr '&\s*$' -- $argv[1]
            set __wtx_status 0
        end
    end
    # After Ctrl+Z the status is still that of the command before.
    test (__wtx_stopped_jobs) -gt $__wtx_stopped; and set __wtx_status 148
end

# A line that does not parse never runs, and fish goes back to editing it with no new prompt event.
function __wtx_posterror --on-event fish_posterror
    __wtx_mark 'D;2'
    __wtx_mark B
end

function __wtx_cancel --on-event fish_cancel
    __wtx_mark 'D;130'
    __wtx_mark B
end

# Enter in an unfinished command only adds a line, and fish has no second prompt to mark.
function __wtx_enter
    commandline --is-valid 2>/dev/null
    test $status = 2; and __wtx_mark 'B;k=c'
    commandline -f execute
end

# A long command comes through a private file, since pasting it would take minutes.
function __wtx_load_line
    test -O $__wtx_handover; and commandline -r -- (string collect <$__wtx_handover)
    command rm -f $__wtx_handover
end

# As `bash -c`, but the variables, arrays, functions and directory that the command leaves are this shell's afterwards.
function wtx_bash
    set -l left (mktemp -d)
    bash -c '__wtx_script=$1 __wtx_left=$2; eval "$3"; shift 3; env -0 >"$__wtx_left/before"
        set -a; eval "$__wtx_script"; set -- $?
        env -0 >"$__wtx_left/after"
        __wtx_arrays=$(compgen -A arrayvar | grep -Ev "^(BASH_|DIRSTACK|FUNCNAME|GROUPS|PIPESTATUS)")
        { declare -f; test -z "$__wtx_arrays" || declare -p $__wtx_arrays; } >"$__wtx_left/state"; exit $1' \
        bash $argv[2] $left "$__wtx_bash_state" $argv[3..]
    set -l result $status
    set -l before (command cat $left/before 2>/dev/null | string split0)
    set -l after (command cat $left/after 2>/dev/null | string split0)
    test -e $left/state; and set -g __wtx_bash_state (string collect <$left/state)
    command rm -rf $left
    for name in (string split \n -- $__wtx_bash_state | string replace -rf '^([\w.:-]+) \(\) $' '$1')
        eval "function $name; wtx_bash -c '$name \"\$@\"' \$argv; end" 2>/dev/null
    end
    for entry in $after
        contains -- $entry $before; and continue
        set -l name (string match -r '^\w+(?==)' -- $entry)[1]
        set -l value (string sub -s (math (string length -- "$name") + 2) -- $entry | string collect)
        switch "$name"
            case '' _ SHLVL OLDPWD
            case PWD
                cd $value
            case '*'
                set -gx $name $value 2>/dev/null
        end
    end
    for name in (string match -r '^\w+(?==)' -- $before)
        set -q after[1]; and not string match -q -- "$name=*" $after; and set -e $name 2>/dev/null
    end
    return $result
end

function __wtx_prompt --on-event fish_prompt
    __wtx_mark "D;$__wtx_status"
    printf '\e]7;file://%s\a' (string escape --style=url -- $PWD)
    __wtx_mark A
    set -g __wtx_prompts (math $__wtx_prompts + 1)
    set -gx WTX_PROMPT $fish_pid.$__wtx_prompts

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
        bind -M $mode \e\[9001~ cancel beginning-of-buffer begin-selection end-of-buffer kill-selection end-selection
        bind -M $mode \e\[9004~ __wtx_load_line
    end
    set -l typing default
    string match -q '*vi*' -- "$fish_key_bindings"; and set typing insert
    bind --user -M $typing \r >/dev/null 2>&1; or bind -M $typing \r __wtx_enter
end

# The shell takes the ";" of `wtx new-tab ; split-pane`, so the second command must exist by itself.
for name in new-tab split-pane focus-tab focus-pane move-focus
    type -q $name; or eval "function $name; WTX_CHAIN=1 command wtx $name \$argv; end"
end
set -e name
