# wtx has fish read this file after the user's own. It adds the shell marks (OSC 133) by which wtx knows where each
# command starts and how it ended: A (a prompt starts), B (input starts), C (output starts) and D (the command has
# ended, with this code).
#
# Builtins are called through `builtin`, in case a function has taken their name. fish itself keeps $status and
# $pipestatus across event handlers and key bindings.

# The nonce is a random word that every mark carries, so that printed text cannot pass for this shell's marks.
set -g __wtx_nonce $WTX_NONCE
# WTX_HANDOVER names the file in which wtx leaves a long command for __wtx_load_line (fish/keys.fish).
set -g __wtx_line_file $WTX_HANDOVER
# While this file exists, the terminal's unread input is not meant for this shell. See drop-stray-input.sh.
set -g __wtx_stray_input_flag $WTX_STRAY_INPUT_FLAG
set -g __wtx_stray_input_script (status dirname)/drop-stray-input.sh
set -e WTX_NONCE WTX_HANDOVER WTX_STRAY_INPUT_FLAG

set -g __wtx_status 0
set -g __wtx_prompt_count 0
set -g __wtx_wrapper_count 0

builtin source (status dirname)/fish/keys.fish
builtin source (status dirname)/fish/values.fish
builtin source (status dirname)/fish/wtx_bash.fish

function __wtx_mark --argument-names mark
    builtin printf '\e]133;%s;wtx=%s\a' $mark $__wtx_nonce
end

function __wtx_count_stopped_jobs
    LC_ALL=C builtin jobs 2>/dev/null | string match -r '\tstopped\t' | builtin count
end

# Prints the C mark, and notes what __wtx_postexec will compare with when the command has ended.
function __wtx_preexec --on-event fish_preexec
    set -g __wtx_stopped_jobs_before (__wtx_count_stopped_jobs)
    set -g __wtx_generation_before $status_generation
    __wtx_mark C
end

# Works out the code for the D mark, which is not always $status.
function __wtx_postexec --on-event fish_postexec
    set -g __wtx_status $status
    set -l command_line $argv[1]
    set -l lowest_code_of_fish_errors 121
    set -l code_after_ctrl_z 148

    # `set` and a job in the background leave the status of the command before, and then $status_generation stays the
    # same. It also stays the same after one of fish's own errors, whose status does belong to this command.
    if test -n "$status_generation" -a "$status_generation" = "$__wtx_generation_before"
        if test $__wtx_status -lt $lowest_code_of_fish_errors; or string match -qr '&\s*$' -- $command_line
            set -g __wtx_status 0
        end
    end
    # After Ctrl+Z, too, the status is still that of the command before.
    if test (__wtx_count_stopped_jobs) -gt $__wtx_stopped_jobs_before
        set -g __wtx_status $code_after_ctrl_z
    end
end

# A line that does not parse never runs, and fish goes back to editing it with no new prompt event.
function __wtx_posterror --on-event fish_posterror
    __wtx_mark 'D;2'
    __wtx_mark B
end

# No prompt event follows Ctrl+C at the prompt either.
function __wtx_cancel --on-event fish_cancel
    __wtx_mark 'D;130'
    __wtx_mark B
end

function __wtx_begin_prompt --on-event fish_prompt
    __wtx_mark "D;$__wtx_status"
    if test -e "$__wtx_stray_input_flag"
        command /bin/sh $__wtx_stray_input_script $__wtx_nonce $__wtx_stray_input_flag </dev/tty >/dev/tty 2>/dev/null
    end
    builtin printf '\e]7;file://%s\a' (string escape --style=url -- $PWD)
    # The V mark has the names of the shell's variables, so that the notebook can ask for one that is missing.
    builtin printf '\e]133;V;wtx=%s;%s;end\a' $__wtx_nonce (set --names | string match -rv '^(_|fish_)' | string join ,)
    __wtx_mark A

    # WTX_PROMPT differs for each command line. By it, wtx knows which of its calls were typed on one line, joined by
    # ";".
    set -g __wtx_prompt_count (builtin math $__wtx_prompt_count + 1)
    set -gx WTX_PROMPT $fish_pid.$__wtx_prompt_count

    # The user may choose another prompt, or other key bindings, at any time.
    __wtx_wrap_prompt
    __wtx_bind_keys
end

# Has fish_prompt end with the B mark. Python's virtual environments, among others, copy fish_prompt and call the copy
# from a new one. So each prompt that wtx wraps is kept under a number of its own, and a copy prints no mark.
function __wtx_wrap_prompt
    builtin functions -q fish_prompt; or return
    builtin functions fish_prompt | string match -q '*__wtx_print_prompt*'; and return

    set -g __wtx_wrapper_count (builtin math $__wtx_wrapper_count + 1)
    set -l own_prompt __wtx_own_prompt_$__wtx_wrapper_count
    builtin functions -c fish_prompt $own_prompt
    # The user's prompt runs first, so that it sees the command's $status.
    eval "function fish_prompt; __wtx_print_prompt ($own_prompt) (status current-function); end"
end

# Takes the lines of a prompt, and then the name of the function that they were made for.
function __wtx_print_prompt
    set -l caller $argv[-1]
    set -e argv[-1]
    builtin printf '%s' $argv[1]
    if set -q argv[2]
        builtin printf '\n%s' $argv[2..]
    end
    if test $caller = fish_prompt
        __wtx_mark B
    end
end

# In `wtx new-tab ; split-pane`, the shell splits the line at ";" and looks for a command called split-pane. So this
# defines such commands, each of which calls wtx. WTX_CHAIN has the call go on where the one before it ended.
function __wtx_define_chained_commands
    for name in new-tab split-pane focus-tab focus-pane move-focus
        builtin type -q $name; or eval "function $name; WTX_CHAIN=1 command wtx $name \$argv; end"
    end
end
__wtx_define_chained_commands
