import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { secretsInAddress, withoutSecrets } from '../../../src/base/address-secrets.ts'
import { isSecretName } from '../../../src/base/secret-names.ts'
import { secretAssignments } from '../../../src/notebook/secrets/assignments.ts'
import { SecretMask } from '../../../src/notebook/secrets/mask.ts'
import { secretValuesInEnvironment, variableForSecret } from '../../../src/notebook/secrets/names.ts'
import { secretsInTypedCommand } from '../../../src/notebook/secrets/typed-command.ts'
import { stepsOfBlock } from '../../support/pane-run.ts'
import { missing } from '../../support/programs.ts'

test.for(['api-token', 'API_KEY', 'apiKey', 'your password', 'client_secret', 'passphrase', 'API_KEY_SENDGRID'])(
  '%s is a secret',
  (name) => {
    expect(isSecretName(name)).toBe(true)
  },
)

test.for(['secret-name', 'TOKEN_FILE', 'password-path', 'api-key-id', 'secretId', 'region'])(
  '%s is no secret',
  (name) => {
    expect(isSecretName(name)).toBe(false)
  },
)

test('names that differ get different variables', () => {
  const names = ['api-token', 'api_token', 'api--token', 'api token', 'API-TOKEN']
  expect(new Set(names.map(variableForSecret)).size).toBe(names.length)
})

describe.for(['bash', 'zsh'])('in %s, a concealed command does what the written-out one does', (shell) => {
  const AWKWARD = `a  'b' "c" $d \\e * ~ !f`
  test.for([
    ['printf "[%s]" <token> x<my-token> --a=<token>/b', AWKWARD],
    [`printf "[%s]" "a <token>:h <token>[1] <token>_x" 'a <token>' $'\\t<token>'`, AWKWARD],
    ['A=1; printf "[%s]" "$A{{token}}" {<token>,b} "$(echo <user>:<token>)"', AWKWARD],
    ['cat <<END\n<api-token>_x\nEND', AWKWARD],
    ["cat <<'END'\n$HOME '<api-token>' <user-name>\nEND", AWKWARD],
    ['printf "[%s]" "${NONE:-<token>}" ${NONE:-<token>}', 'a  $b *'],
    [`sh -c 'echo <token>'; echo "\`echo <token>\`"`, 'plain-word'],
    ['echo $(( <token> + 1 ))', '4141'],
    ['f() { printf "[%s]" <token>; }; bash -c "$(typeset -f f); f"', AWKWARD],
    ['function f { cat <<END\n<api-token>\nEND\n}; bash -c "$(typeset -f f); f"', AWKWARD],
    [`trap 'echo <token>' EXIT; alias a='echo <token>'; unset wtx_secret_token; alias a`, 'plain-word'],
  ])('%j', ([code, value], context) => {
    context.skip(missing(shell))
    const values = { token: value, 'my-token': value, 'api-token': value, user: 'm e', 'user-name': 'me' }
    const [{ text, secrets }] = stepsOfBlock(code, 'sh', values)
    const outputOf = (script) => execFileSync(shell, ['-f'], { input: script, encoding: 'utf8' })
    expect(text).not.toContain(value)
    expect(outputOf(secretAssignments(secrets, shell) + text)).toBe(outputOf(secrets.revealedText))
  })
})

test('an exported function has its secret in another bash', () => {
  const [{ text, secrets }] = stepsOfBlock('f() { echo <api-token>; }; export -f f', 'sh', { 'api-token': 'a b' })
  const input = `${secretAssignments(secrets, 'bash')}${text}\nbash -c f`
  expect(execFileSync('bash', { input, encoding: 'utf8' })).toBe('a b\n')
})

test('a login with a secret still looks like a login', () => {
  expect(stepsOfBlock('ssh <token>@relay', 'sh', { token: 'abc' })[0].text).toBe('ssh "$wtx_secret_token"@relay')
})

describe('masking', () => {
  const masked = (text, ...secrets) => new SecretMask(secrets).apply(text)

  test.for([
    ['as it is', 'a p"w/d b', 'a ******** b'],
    ['in JSON', '{"a":"p\\"w/d"}', '{"a":"********"}'],
    ['in an address', '?a=p%22w%2Fd', '?a=********'],
    ['coloured in part', 'p"\x1b[31mw/d\x1b[m.', '********\x1b[31m********\x1b[m.'],
    ['over two rows', 'p"w\r\n/d', '********\r\n********'],
    ['in a link', '\x1b]8;;http://a/p"w/d\x07a', '\x1b]8;;http://a/********\x07a'],
  ])('a secret %s', ([, text, expected]) => {
    expect(masked(text, 'p"w/d')).toBe(expected)
  })

  test.for(['export V; export -p | grep " V="', 'printf %q "$V"', 'printf %q "$(printf %q "$V")"'])(
    'a secret as bash prints it with %s',
    (command) => {
      for (const V of ['left"a$b\\c right', "left'\tright"]) {
        const printed = execFileSync('bash', ['--norc', '-c', command], {
          env: { PATH: process.env.PATH, V },
          encoding: 'utf8',
        })
        expect(printed).toContain('left')
        expect(masked(printed, V)).not.toMatch(/left|right/)
      }
    },
  )

  test.for(['left    right', 'left\x1b[4Cright', 'left \r\nright'])('a secret whose tab is shown as in %j', (text) => {
    expect(masked(text, 'left\tright')).not.toMatch(/left|right/)
  })

  test('leaves an escape sequence whole', () => {
    expect(masked('\x1b[31m31', '31')).toBe('\x1b[31m********')
  })

  test('covers the halves of a secret that a gap has cut', () => {
    expect(new SecretMask(['hunter2hunter']).applyAround('…', 'a hunte…2hunter b')).toBe('a ********…******** b')
  })

  test('leaves no secret in any text', () => {
    const word = (minLength) => fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength: minLength + 6 })
    fc.assert(
      fc.property(word(10), word(1), word(1), (text, first, second) => {
        expect(masked(text + first + second, first, second)).not.toMatch(new RegExp(`${first}|${second}`))
      }),
    )
  })
})

test('a short value in the environment is a secret only if a command mentions its variable', () => {
  const env = { TOKENIZERS_PARALLELISM: 'false', API_TOKEN: 'abc', GH_TOKEN: 'a-long-enough-one' }
  expect(secretValuesInEnvironment(env, [{ text: 'echo $API_TOKEN' }])).toEqual(['abc', 'a-long-enough-one'])
})

test('an address loses its secrets, and keeps the rest', () => {
  const address = 'https://example.com/a.md?ref=main&token=a%2Bb&X-Amz-Signature=c#top'
  expect(withoutSecrets(address)).toBe('https://example.com/a.md?ref=main#top')
  expect(secretsInAddress(address)).toEqual(expect.arrayContaining(['a+b', 'a%2Bb', 'c']))
})

test('the secrets of a typed command are those after --set', () => {
  const line = `wtx run a.md --set region=eu --set 'token=a b' --set=password=c --set api-key=$KEY`
  expect(secretsInTypedCommand(line)).toEqual(['a b', 'c'])
})

test("an address's password is a secret as it is written and as it is sent", () => {
  expect(secretsInAddress('https://me:p%40ss@example.test/a.md')).toEqual(['p%40ss', 'p@ss'])
})
