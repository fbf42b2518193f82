# The first thing that an inner bash, zsh or POSIX shell runs. None of wtx's variables may be exported, or a child shell
# would print this shell's marks.
__wtx_user_options=$-
\set +a
\unset __wtx_nonce
__wtx_dialect=none
