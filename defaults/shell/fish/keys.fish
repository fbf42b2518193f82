# The keys by which the notebook enters a command. No keyboard has them; src/terminal/integration.ts sends them.

function __wtx_bind_keys
    set -l clear_line \e\[9001~
    set -l load_line \e\[9004~
    set -l space \e\[9007~
    set -l leave_unfinished \e\[9009~
    set -l enter \e\[9006~\r
    # No other shell has this key, so none of them runs a line that was meant for this one.
    set -l enter_here \e\[9010~(string sub --length 6 -- $__wtx_nonce)

    # The typing mode is the bind mode in which keys insert text.
    set -l typing_mode default
    if string match -q '*vi*' -- "$fish_key_bindings"; or test "$fish_key_bindings" = fish_hybrid_key_bindings
        set typing_mode insert
    end

    for mode in default insert
        # What was half typed goes to the kill ring.
        builtin bind -M $mode -m $typing_mode $clear_line \
            cancel beginning-of-buffer begin-selection end-of-buffer kill-selection end-selection
        # fish holds all the lines of an unfinished command, so clear_line will take them. Only the marks are needed.
        builtin bind -M $mode $leave_unfinished __wtx_cancel
        builtin bind -M $mode $load_line __wtx_load_line
        builtin bind -M $mode $space 'builtin commandline -i " "'
        builtin bind -M $mode $enter __wtx_enter_literally
        builtin bind -M $mode $enter_here __wtx_enter_literally
    end
    # The real Enter key is only bound where the user has not bound it.
    builtin bind --user -M $typing_mode \r >/dev/null 2>&1; or builtin bind -M $typing_mode \r __wtx_enter
end

# Enter in an unfinished command only adds a line, and fish has no second prompt that could carry a mark.
function __wtx_enter
    set -l unfinished 2
    builtin commandline --is-valid 2>/dev/null
    if test $status = $unfinished; or __wtx_is_after_backslash
        # The field k=c tells wtx that the command continues, with no prompt shown.
        __wtx_mark 'B;k=c'
    end
    builtin commandline -f execute
end

# Succeeds if the word at the cursor ends in an odd number of backslashes, so that Enter continues the line.
function __wtx_is_after_backslash
    builtin commandline --current-token --cut-at-cursor | string collect | string match -qr '(?<!\x5c)(\x5c\x5c)*\x5c$'
end

# Runs the line without expanding an abbreviation at its end. Enter would expand one that the cursor touches, so a space
# goes between the word and the cursor.
function __wtx_enter_literally
    set -l last_word (builtin commandline --current-token | string collect)
    if builtin commandline --is-valid 2>/dev/null; and test -n "$last_word"; and __wtx_has_abbreviations
        builtin commandline -i ' '
    end
    # The keys come too fast for fish to redraw, so its suggestion would stay on the row as if it had run.
    builtin commandline -f suppress-autosuggestion
    __wtx_enter
end

function __wtx_has_abbreviations
    abbr --list | string length -q
end

# A long command comes through a private file, since pasting it would take minutes.
function __wtx_load_line
    test -O $__wtx_line_file; and builtin commandline -r -- (string collect <$__wtx_line_file)
    command rm -f $__wtx_line_file
end
