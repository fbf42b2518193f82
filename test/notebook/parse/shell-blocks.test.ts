import fc from 'fast-check'
import { expect, test } from 'vitest'
import { commandsOf, fence, read } from './documents.ts'
import { fuzzRuns } from '../../support/fuzz.ts'

test.each([
  ['only the commands of a block with prompts', '$ ls\nfile\n$ pwd\n/home', ['ls', 'pwd']],
  ['a continued command without either prompt', '$ a \\\n>   b\nout', ['a \\\n  b']],
  ['a continued command with no second prompt', '$ a \\\n  b\nout', ['a \\\n  b']],
  ['output that looks like a second prompt', '$ npm test\n> pkg@1 test\n> vitest', ['npm test']],
  ['a line that starts with a variable', '$HOME/bin/x\nls', ['$HOME/bin/x', 'ls']],
  ['a dollar in a here-document', 'cat <<E\n$ not a prompt\n\n\tE\nE\nls', ['cat <<E\n$ not a prompt\n\n\tE\nE', 'ls']],
  ['a quote in a here-document after a prompt', '$ cat <<E\n> quoted\nE\nout', ['cat <<E\n> quoted\nE']],
  ['a pipe at the end of a line', 'a |\n  b &&\n  c\nd', ['a |\n  b &&\n  c', 'd']],
  [
    'loops and functions',
    'for i in 1; do\n  # why\n  x\n\ndone\nf() {\n  y\n}',
    ['for i in 1; do\n  # why\n  x\n\ndone', 'f() {\n  y\n}'],
  ],
  ['quotes, braces and a leading dash', `jq '{\n  "a": 1\n}' \\\n-r`, [`jq '{\n  "a": 1\n}' \\\n-r`]],
  ['no comments', '# first\nls # trailing\necho "#" a#b', ['ls', 'echo "#" a#b']],
  ['several on a line as one', 'a; b &\nc', ['a; b &', 'c']],
  ['a line that is no shell, alone', 'a )\nb', ['a )', 'b']],
  ['a loop that only zsh reads, whole', 'for f (a b) {\n  echo $f\n}\nls', ['for f (a b) {\n  echo $f\n}', 'ls']],
  ['a prompt with a host', 'me@box:~/x$ ls\nfile', ['ls']],
  ["root's prompt, and zsh's", 'root@db1:~# cat x\nrm y\n[root@a b]# id\nme@mac src % ls\nz', ['cat x', 'id', 'ls']],
  ['a block that opens with %', '# why\n% echo hi\nhi', ['echo hi']],
  ['no % in the output of $', '$ curl x\n% Total', ['curl x']],
  ['a block that opens with >', '> npm install x\nadded 1\n> deploy.sh', ['npm install x', 'deploy.sh']],
  ['a redirection that empties a file', '> ./deploy.sh\nls', ['> ./deploy.sh', 'ls']],
  ['a redirection before an operator', '> a && ls\npwd', ['> a && ls', 'pwd']],
  ['a placeholder at the end of a line', 'cd <dir>\nls', ['cd <dir>', 'ls']],
])('it takes %s', (_, code, commands) => {
  expect(commandsOf(fence(code))).toEqual(commands)
})

test.each([
  ...['declare -A', 'local -A', 'export', 'readonly -A', 'typeset -g -A'].map(
    (start) => `${start} p=(["a"]=1 ["b"]=2)`,
  ),
  "p+=(['a']=1 ['b']=2)",
  'p["a"]=1 p["b"]=2',
  'declare -A p=([a]=1 [command]=2)',
  'declare -A p=(["a"]=1 ["b"]=2\n  ["c"]=3)',
  `declare -A p=(${'["a"]=1 '.repeat(80)})`,
])('it takes the declaration %j', (line) => {
  expect(commandsOf(fence(line))).toEqual([line])
  expect(commandsOf(fence(`ls\n${line}\npwd`))).toEqual(['ls', line, 'pwd'])
})

test.each(['export const a=1', 'declare [-aA] [name[=value] ...]', 'export A=1 -> sets A'])(
  'it does not take %j for a declaration',
  (line) => expect(commandsOf(fence(`ls\n${line}`))).toEqual(['ls']),
)

test("any block divides into commands that are the file's own text, in order", () => {
  const line = fc
    .array(
      fc.constantFrom(
        'a',
        ' ',
        '"',
        "'",
        '\\',
        '|',
        '&&',
        ';',
        '(',
        ')',
        '{',
        '}',
        'if',
        'then',
        'fi',
        '<<E',
        'E',
        '#',
        '$(',
        '`',
        '<x>',
      ),
      { maxLength: 5 },
    )
    .map((parts) => parts.join(' '))
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      let last = 1
      for (const command of read(`~~~sh\n${lines.join('\n')}\n~~~`).commands) {
        expect(command.line).toBeGreaterThan(last)
        last = command.lastLine
        expect(lines.slice(command.line - 2, command.lastLine - 1).join('\n')).toContain(command.text)
      }
    }),
    { numRuns: fuzzRuns(750) },
  )
})

test.each([
  ['among others', 'ls\n export TOKEN=1\npwd', ['ls', ' export TOKEN=1', 'pwd']],
  ['alone', ' export TOKEN=1', [' export TOKEN=1']],
  ['after a prompt', '$ ls\n$  export TOKEN=1', ['ls', ' export TOKEN=1']],
])('a command keeps its leading space %s', (_, code, commands) => {
  expect(commandsOf(fence(code))).toEqual(commands)
})

test('the indent of a whole block is not part of its commands', () => {
  expect(commandsOf(fence('  ls\n  pwd'))).toEqual(['ls', 'pwd'])
})

test('a placeholder is filled in the right place after a leading space', () => {
  expect(read(fence(' login <token>')).commands[0].placeholders).toMatchObject([{ start: 7, end: 14 }])
})

const PROMPTS = [
  'sh-5.1$',
  'bash-5.2#',
  'me@box:/tmp $',
  'me@box ~ $',
  '(venv) $',
  '~/src $',
  '/ #',
  'box:src me$',
  '[me@box ~]$',
  'shell>',
  '❯',
  '▶',
  'box#',
  '➜  src git:(main) ✗',
]

test.each(PROMPTS)('the prompt %j is left out, and so is the output', (prompt) => {
  for (const label of ['console', 'sh', ''])
    expect(commandsOf(fence(`${prompt} uname\nLinux`, label))).toEqual(['uname'])
})

test.each([
  ['# uname\nLinux', ['uname']],
  ['# systemctl stop a\n# reboot the node first\n# reboot', ['systemctl stop a', 'reboot']],
  ['# reboot the node first', []],
  ['# reboot the node first\nuname', ['uname']],
  ['# install tools\napt install jq', ['apt install jq']],
  ['# uname\n$ ls', ['ls']],
  ['# To undo this:\n# rm -r data', []],
  ['# frobnicate', []],
])('the commands of the console block %j are %j', (code, commands) => {
  expect(commandsOf(fence(code, 'console'))).toEqual(commands)
})

test('a command that is commented out in an sh block stays a comment', () => {
  expect(commandsOf(fence('# rm -r data'))).toEqual([])
})

const OTHER_TEXTS = [
  ['a table', 'NAME    READY   STATUS\nweb-1   1/1     Running\ndb      0/1     Pending', 'output'],
  ['a table with borders', '+----+\n| id |\n+----+', 'output'],
  ['a record from psql', '-[ RECORD 1 ]--\npid     | 245\nstate   | active\nclient  |\nusename | me', 'output'],
  ['a log', '2024-01-02 03:04:05 INFO started\n[WARN] disk is full', 'output'],
  ['a file tree', '.\n├── src\n│   └── main.c\n└── Makefile', 'output'],
  ['YAML', 'apiVersion: v1\nkind: Pod\nspec:\n  args:\n    - rm', 'data'],
  ['INI', '[server]\nport = 80\nname=web', 'data'],
  ['JSON', '{\n  "a": [\n    1\n  ]\n}', 'data'],
  ['JavaScript', "const fs = require('fs')\nif (fs) {\n  console.log(fs)\n}", 'code'],
  ['a synopsis', 'tool [options] FILE', 'is used'],
]

test.each(OTHER_TEXTS)('%s is not runnable', (_, code, reason) => {
  for (const label of ['console', 'sh', '']) {
    expect(read(fence(code, label)).blocks).toMatchObject([
      { runnable: false, whyNotRunnable: expect.stringContaining(reason) },
    ])
  }
})

test('output after a command with no prompt is left out', () => {
  const code = "kubectl get pods\nNAME   READY\nweb    1/1\n\nkubectl logs web\nError: it can't start\nls 'a'"
  expect(commandsOf(fence(code))).toEqual(['kubectl get pods', 'kubectl logs web', "ls 'a'"])
})

test.each([
  'frobnicate all widgets',
  'Rscript a.R',
  'MyTool',
  'echo This is the end of the line.',
  'git commit -m "Fix the thing: it was broken"',
  '[ -d a ] || mkdir a',
  '[[ $a = b ]] && ls',
  '{\n  ls\n} > a',
  '(cd a && make)',
  ': > a',
  'A=1',
  'let n=1',
  'f()\n{\n  ls\n}',
  '"$HOME/bin/a" b',
  '<install-dir>/bin/tool start',
  'scp a host:',
  'cp   a    b',
  '7z x a.7z',
  '. ./env',
  '! grep -q a b',
  'for f in a the b; do ls; done',
  'ls [ab]*',
  'task add buy the milk',
  '| jq .',
  'ps aux  | grep a  | wc -l',
  'kubectl delete pod <name of the pod>',
])('%j stays a command in an sh block', (code) => {
  expect(commandsOf(fence(code))).toEqual([code])
})

test.each([
  ['You should see:', []],
  ['The output is similar to this:', []],
  ['Add this to `app.conf`:', []],
  ['To see the output, run:', ['hello world']],
  ['Then:', ['hello world']],
])('after %j an unlabelled "hello world" gives %j', (sentence, commands) => {
  expect(commandsOf(`${sentence}\n\n${fence('hello world', '')}`)).toEqual(commands)
})

test('"this will print" does not turn a labelled command into output', () => {
  expect(commandsOf(`This will print its version:\n\n${fence('tool version')}`)).toEqual(['tool version'])
})

test('a transcript that is labelled as text can be run, but a run of several leaves it out', () => {
  expect(read(fence('$ ls\na', 'text')).blocks).toMatchObject([{ runnable: true, leftOut: 'unlabelled' }])
})

test('indented prose that quotes a command is not runnable', () => {
  expect(commandsOf('Text\n\n    never run `touch -c X` here.')).toEqual([])
})

test.each(["renamed 'a' -> 'b'", "'a' -> 'b'", 'current -> releases/2', 'libz.so => lib/libz.so', "removed 'a'"])(
  'the output %j is not sent',
  (output) => {
    expect(commandsOf(fence(`mv -v a b\n${output}`, 'bash'))).toEqual(['mv -v a b'])
  },
)

test('an arrow in quotes or in a comment leaves a command a command', () => {
  expect(commandsOf(fence('echo "a -> b"\nmv a b # a -> b'))).toEqual(['echo "a -> b"', 'mv a b'])
})

test.each([
  ['$ echo a \\\n> logs/a 2>&1', true],
  ['$ echo a \\\n  > out.txt', false],
  ['$ echo a \\\n> > out.txt', false],
  ['$ cp \\\n> -r \\\n> a.txt', false],
  ['$ curl \\\n> https://example.com/a', false],
  ['$ make &&\n> ./run.sh', false],
])('whether the > in %j is ambiguous is %s', (code, isAmbiguous) => {
  expect(read(fence(code, 'console')).commands[0].refusal !== undefined).toBe(isAmbiguous)
})

test.each([
  ['$ ssh far\n# touch a\n# exit\n$ ls', ['ssh far', 'touch a', 'exit', 'ls']],
  [
    '$ sudo -i\n# mytool start\n# echo it is done\n# exit\n# touch no',
    ['sudo -i', 'mytool start', 'echo it is done', 'exit'],
  ],
  ['$ su\nPassword:\nbox# touch a', ['su', 'touch a']],
  ['# touch a\n# exit\n$ ls', ['touch a', 'exit', 'ls']],
  ['$ ssh far\n# Now look at the notes.\n$ cat notes\n# touch no', ['ssh far', 'cat notes']],
])('around a login, the commands of %j are %j', (code, commands) => {
  expect(commandsOf(fence(code, 'console'))).toEqual(commands)
})

test('a # line after a login that is not sent is named', () => {
  expect(read(fence('$ su\n# stop the server\n# ls', 'console')).blocks[0].unsentLines).toEqual([3])
})

test.each([
  [['me@laptop$ ssh far\nme@far$ a\nme@laptop$ b'], 'ssh far'],
  [['me@laptop:~$ ssh far', 'me@far:~$ sudo -i\nroot@far:~# a', 'me@laptop:/tmp$ b'], 'ssh far'],
  [['me@laptop$ ssh far\nme@laptop$ b'], 'ssh far'],
  [['$ sudo -i\n# touch a\n$ b'], 'sudo -i'],
  [['$ ssh far\n$ a\n$ b'], undefined],
  [['$ sudo -i\n# exit\n$ b'], undefined],
  [['me@laptop$ ssh far\nme@far:~$ cd /\nme@far:/$ b'], undefined],
])('the last command of %j is outside the login %j', (blocks, login) => {
  const { commands } = read(blocks.map((code) => fence(code, 'console')).join('\n'))
  expect(commands.at(-1).leftLogin?.text).toBe(login)
})

test("a login after root's prompt that is not sent is named", () => {
  expect(read(fence('# su - postgres\n$ createdb app', 'console')).blocks[0].unsentLines).toEqual([2])
})
