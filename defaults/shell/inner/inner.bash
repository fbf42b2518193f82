# Turns on the marks in an inner bash. __wtx_script holds the functions that a pane's own bash loads too, and
# __wtx_posix_script holds what works where those cannot.

# Those functions need the line editor to be on, and the subshell fails if a prompt variable is read-only.
if [[ -o emacs || -o vi ]] && (PROMPT_COMMAND= PS0= PS1= PS2=) 2>/dev/null; then
  # Aliases are off while the functions are parsed. `shopt -p` prints the command that puts the option back.
  __wtx_had_aliases=$(\builtin shopt -p expand_aliases || \builtin :)
  \builtin shopt -u expand_aliases
  \builtin eval "$__wtx_script"
  \builtin eval "$__wtx_had_aliases"
  WTX_PROMPT=$__wtx_first_prompt_number
  { __wtx_bind_keys; __wtx_repair "$(\builtin trap -p DEBUG)"; } >/dev/null 2>&1
  __wtx_dialect=bash
else
  \builtin eval "$__wtx_posix_script"
fi
