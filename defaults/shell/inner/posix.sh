# The shell marks for an inner shell that has no hooks: dash, busybox ash, ksh, and bash before 4.4. Such a shell expands
# PS1 for each prompt, so the mark that holds the last exit code goes there. wtx sets __wtx_nonce first.

__wtx_esc=$(\printf '\033')
__wtx_bel=$(\printf '\007')

# A line editor must be told that a mark takes no room, and each is told in its own way. dash has no line editor, and
# ksh93 skips escape sequences by itself. __wtx_hide goes before a mark and __wtx_show after it. __wtx_announce starts
# the prompt, for a shell that must first be told which character those two are.
__wtx_hide=
__wtx_show=
__wtx_announce=
case ${BASH_VERSION:+bash}${KSH_VERSION-} in
  bash*)
    __wtx_hide=$(\printf '\001')
    __wtx_show=$(\printf '\002')
    ;;
  *MIRBSD* | *PD\ KSH*)
    # mksh takes a prompt's first character as the delimiter if a carriage return follows it.
    __wtx_hide=$(\printf '\001')
    __wtx_show=$__wtx_hide
    __wtx_announce=$(\printf '\001\r')
    ;;
  '')
    # Of the other shells, only busybox has a builtin called help.
    case $(\type help 2>&1) in *builtin*)
      __wtx_hide='\['
      __wtx_show='\]'
      ;;
    esac
    ;;
esac

# PS1 only names these variables, which are not exported. So a child shell that inherits PS1 prints no marks.
# The first two go around the exit code. Together they make the marks D (the command has ended) and A (a prompt starts).
# The third is the mark B (input starts).
__wtx_end_mark_start="$__wtx_announce$__wtx_hide$__wtx_esc]133;D;"
__wtx_end_mark_rest=";wtx=$__wtx_nonce$__wtx_bel$__wtx_esc]133;A;wtx=$__wtx_nonce$__wtx_bel$__wtx_show"
__wtx_ps1_end="$__wtx_hide$__wtx_esc]133;B;wtx=$__wtx_nonce$__wtx_bel$__wtx_show"
__wtx_prompt_number=${__wtx_prompt_number-0}

__wtx_mark_ps1() {
  # A line editor prints the prompt again when it redraws. The number in the mark lets wtx tell a redraw from a new
  # prompt.
  case ${PS1-} in
    *__wtx_end_mark_start*) ;;
    *) PS1='${__wtx_end_mark_start:+$__wtx_end_mark_start$?;n=$((__wtx_prompt_number+=1))$__wtx_end_mark_rest}'${PS1-}'${__wtx_ps1_end-}' ;;
  esac
  # ksh does not expand PS2, so this mark is written out.
  case ${PS2-} in
    *"$__wtx_nonce"*) ;;
    *) PS2="$__wtx_announce${PS2-}$__wtx_hide$__wtx_esc]133;B;k=s;wtx=$__wtx_nonce$__wtx_bel$__wtx_show" ;;
  esac
}

# No mark says when a command starts, so wtx cannot see whether a line that was typed ahead is running. It then types a
# call of this function, whose mark proves that the shell has read every line before it.
__wtx_catch_up() {
  \set -- "$?"
  \printf '\033]133;S;wtx=%s\007' "$__wtx_nonce"
  \return "$1"
}

# The subshells find out whether a variable is read-only, as it is where commands are audited.
if (PS1= PS2=) 2>/dev/null; then
  __wtx_mark_ps1
  __wtx_dialect=posix
fi
# A theme in an old bash may set PS1 anew for each prompt.
case ${BASH_VERSION:+${PROMPT_COMMAND-}} in
  '' | *__wtx_mark_ps1*) ;;
  *) if (PROMPT_COMMAND=) 2>/dev/null; then PROMPT_COMMAND="$PROMPT_COMMAND"'
__wtx_mark_ps1'; fi ;;
esac
