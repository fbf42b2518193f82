# Throws away the terminal's unread input, which wtx had typed for a program that has just ended, such as ssh. The
# pane's own shell runs this before its prompt, so that it never takes that input for a command. The arguments are the
# shell's nonce, and the file by which wtx asked for this. src/terminal/stray-input.ts is the other half.

command -p rm -f "$2"
modes=$(command -p stty -g) || exit
# With "min 0 time 30", a read gives up after three seconds, so a daemon that has died does not hold up the prompt.
command -p stty -echo -icanon -isig min 0 time 30
# wtx may still be typing, since it has yet to see that the program has ended. It answers this mark with a last line.
printf '\033]133;F;wtx=%s\007' "$1"
while IFS= read -r line; do
  case $line in *'#wtx-end-of-input') break ;; esac
done
command -p stty "$modes"
