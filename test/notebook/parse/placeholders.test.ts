import { execFileSync, spawnSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fillPlaceholders } from '../../../src/notebook/parse/placeholder-values.ts'
import { fence, read } from './documents.ts'
import { fuzzRuns } from '../../support/fuzz.ts'

const HOME = '/home/some one'
const isInstalled = (shell) => spawnSync(shell, ['-c', 'true']).status === 0
const filled = (code, value) => fillPlaceholders(read(fence(code)).commands[0], new Map([['v-1', value]]), 'x.md')
const outputOf = (shell, command) =>
  execFileSync(shell, ['-c', command], { encoding: 'utf8', env: { PATH: process.env.PATH, HOME }, stdio: 'pipe' })

test.each([
  ['aws s3 ls s3://<your-bucket>/x --region {{region}}', ['your-bucket', 'region']],
  ['curl -H "Bearer <API token>"', ['API token']],
  ['cat <path/to/file> x; ssh <user@host> ls "A <a@b.c>"', ['path/to/file', 'user@host']],
  ['git checkout v<version> "v<tag>" node<major>.tar', ['version', 'tag', 'major']],
  ["NS='<value of the namespace label from the alert>'", ['value of the namespace label from the alert']],
  ['NS="<the pod\'s `namespace` label>"', ["the pod's `namespace` label"]],
  ['echo "Usage: $0 <file>" "<name>"', ['name']],
  [String.raw`echo $'D\t<api-token>\t!' "a\n<pod name>" "x<api-key>"`, ['api-token', 'pod name', 'api-key']],
  [String.raw`printf '\n<html>\t<item>a</item>\n<my-tag></my-tag>'`, []],
  ['login <token (from step 2)>', ['token (from step 2)']],
  ['sort <in >out; sort <in>out; cat <<EOF>x\nEOF', []],
  [`docker ps --format '{{.ID}} {{end}}'; echo '\${{ x }}'`, []],
  ['echo "<b>bold</b>" "Vec<String>"', []],
  ['cat <<E\n#include <stdio.h>\n<project>\n<your-key>\nE', ['project', 'your-key']],
  ['cat > app.conf <<E\nlisten <port>;\nimage: app:<version>\nkey <API token>\nE', ['port', 'version', 'API token']],
  ["cat <<'E'\n<VirtualHost>\nServerName <domain>\n</VirtualHost>\n<br> <hr/>\nE", ['domain']],
  ['cat <<E\n#include <vector>\n#include <unordered_map>\ntemplate <typename T>\nList<String> a;\nE', []],
  ['cat <<E\nx.parse::<u8>()\n(?<year>.*)\nnnoremap <silent> <leader>f :F\n# server <name>\nE', []],
  ['cat <<E\nmap <variable> x\nimap <server>\ntemplate <name>\nE', ['variable', 'server', 'name']],
  ['cat > pom.xml <<E\n<project>\n<your-key>\nE', ['your-key']],
  ['cat <<E | sudo tee "index.html"\n<main>\nE', []],
  ['cat <<E\n<?xml version="1.0"?>\n<project>\nE', []],
  ['cat > a.xml.d/app.conf <<E\n<port>\nE', ['port']],
  ["docker images | grep '<none>'", []],
  [
    'echo "<host:port>" "<user@host>" "<1st node>" "<größe>" "<yes|no>" {{größe}}',
    ['host:port', 'user@host', '1st node', 'größe', 'yes|no', 'größe'],
  ],
  ['set-mode <on|off> <größe>', ['on|off', 'größe']],
  ['echo "<14>" "<https://example.com>" "<root@localhost>" "<x:a>1</x:a>" "<div|span>"; sort <in|uniq >out', []],
  ['git che<TAB> <Enter>', []],
  ['for a in 1; do\n  # ask <someone>\n  echo "#" <name>\ndone', ['name']],
])('the placeholders of %j are %j', (code, names) => {
  expect(read(fence(code)).commands[0].placeholders?.map(({ name }) => name) ?? []).toEqual(names)
})

test('a name that is a placeholder in one command is one in a here-document of XML too', () => {
  const { commands } = read(fence('ssh <host>\ncat >a.xml <<E\n<host> <project>\nE'))
  expect(commands[1].placeholders).toMatchObject([{ name: 'host', within: 'heredoc' }])
})

describe.each(['bash', 'zsh', 'dash'])('in %s', (shell) => {
  const testInShell = test.skipIf(!isInstalled(shell))

  testInShell.each(['plain', 'two words', `'"; echo x #`, '$(id) `id` \\ !! *'])('the value %j stays text', (value) => {
    const code = `printf '%s|' <v-1> "a/<v-1>/b" 'a <v-1>' "$(printf %s <v-1>)" \${R:-<v-1>}; cat <<E\n<v-1>\nE`
    expect(outputOf(shell, filled(code, value))).toBe(`${value}|a/${value}/b|a ${value}|${value}|${value}|${value}\n`)
  })

  testInShell.each([
    'echo "${R:-<v-1>}"',
    'cat <<E\n${R:-<v-1>}\nE',
    'echo "${R:-"<v-1>"}"',
    'cat <<E\n$(echo <v-1>)\nE',
  ])('a value is not executed in %j', (code) => {
    expect(outputOf(shell, filled(code, 'a$(echo X)`echo Y`b'))).toBe('a$(echo X)`echo Y`b\n')
  })

  testInShell.each([
    ['echo <v-1>', `${HOME}/d e`],
    ['echo "<v-1>/f"', `${HOME}/d e/f`],
    ["echo '<v-1>'", `${HOME}/d e`],
    ['echo --dir=<v-1>', `--dir=${HOME}/d e`],
    ['D=<v-1>; echo "$D"', `${HOME}/d e`],
    ['MY_PATH=/bin:<v-1>; echo "$MY_PATH"', `/bin:${HOME}/d e`],
    ['echo "${R:-<v-1>}"', `${HOME}/d e`],
    ['echo host:<v-1>', 'host:~/d e'],
    ['echo /a/<v-1>', '/a/~/d e'],
  ])('a leading ~/ in %j gives %j', (code, output) => {
    expect(outputOf(shell, filled(code, '~/d e'))).toBe(`${output}\n`)
  })

  testInShell('a value does not become part of the name of a variable', () => {
    expect(outputOf(shell, filled('A_=1; echo $A_<v-1> "$A_<v-1>"', 'x'))).toBe('1x 1x\n')
  })

  testInShell('any value is either printed as it is, or refused', () => {
    const places = [
      '<v-1>',
      '"<v-1>"',
      '"${R:-<v-1>}"',
      '${R:-"<v-1>"}',
      `"\${R:-$(printf %s '<v-1>')}"`,
      '"`printf %s <v-1>`"',
    ]
    const values = fc.string({ unit: fc.constantFrom(...'a $`\\"\'{}()!*;#&|<>'), minLength: 1, maxLength: 5 })
    fc.assert(
      fc.property(fc.constantFrom(...places), values, (place, value) => {
        let command
        try {
          command = filled(`printf %s ${place}`, value)
        } catch (error) {
          return void expect(error.message).toContain('cannot be quoted')
        }
        expect(outputOf(shell, command)).toBe(value)
      }),
      { numRuns: fuzzRuns(15) },
    )
  })
})

test.each([
  'echo $((<v-1> + 1))',
  '(( <v-1> + 1 ))',
  '[[ <v-1> -eq 1 ]]',
  'let a=<v-1>',
  'echo "${a[<v-1>]}"',
  'a[<v-1>]=1',
  'echo "${a:<v-1>}"',
  'echo "${a#<v-1>}"',
  'echo `echo <v-1>`',
  'eval echo <v-1>',
  'sudo sh -c "echo <v-1>"',
  "ssh far 'echo <v-1>'",
  'bash <<E\necho <v-1>\nE',
  'echo "echo <v-1>" | sh',
])('%j refuses a value that it would execute', (code) => {
  expect(() => filled(code, 'a[$(echo X)]')).toThrow('x.md:2: the value of v-1')
})

test.each([
  ['echo $((<v-1> + 1))', '41', 'echo $((41 + 1))'],
  ['ssh far "ls <v-1>"', '/srv/a', 'ssh far "ls /srv/a"'],
  ['ssh far ls <v-1>', '~/a', "ssh far ls '~/a'"],
  ['mkdir -p <v-1>', '~/d', 'mkdir -p ~/d'],
  ['echo {<v-1>,b}', 'x,y', "echo {'x,y',b}"],
])('%j with %j is %j', (code, value, command) => {
  expect(filled(code, value)).toBe(command)
})

test('a value cannot end a here-document', () => {
  expect(() => filled("cat <<'E'\n<v-1>\necho X\nE", 'E')).toThrow('here-document')
})
