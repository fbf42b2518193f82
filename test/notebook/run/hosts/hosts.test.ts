import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { splitCommands } from '../../../../src/base/shell-words.ts'
import { readHostFlags } from '../../../../src/cli/local/host-flags.ts'
import { foldedOutput } from '../../../../src/notebook/run/hosts/fold.ts'
import { readHosts } from '../../../../src/notebook/run/hosts/host-list.ts'
import { fillVia } from '../../../../src/notebook/run/hosts/login-command.ts'
import { logInToAll, wasTurnedAway } from '../../../../src/notebook/run/hosts/logins.ts'
import { TaggedLineReader } from '../../../../src/notebook/run/tagged-lines.ts'
import { scratch } from '../../../support/wtx.ts'

function hostsInFile(bytes) {
  const cwd = scratch()
  writeFileSync(join(cwd, 'hosts'), bytes)
  return readHosts(['@hosts'], { cwd, isForSsh: true })
}

describe('the list of hosts', () => {
  test('takes commas and repeats, and each host once', () => {
    const hosts = readHosts(['a, me@b', 'a', 'ssh://[::1]:22'], { cwd: '/', isForSsh: true })
    expect(hosts).toEqual(['a', 'me@b', 'ssh://[::1]:22'])
  })

  test.each(['utf8', 'utf16le'])('is read from a file in %s with a BOM, CRLF and comments', (encoding) => {
    expect(hostsInFile(Buffer.from('\ufeff# web\r\na  # first\r\n\r\n b\r\n', encoding))).toEqual(['a', 'b'])
  })

  test.each([
    ['a\n-v\n', /hosts:2: "-v" .* read as an option/],
    ['a b\n', /hosts:1: .* only letters/],
    ['a\u200bb\n', /hidden character/],
    ['# none\n', /names no host/],
  ])('refuses the file %j', (text, message) => {
    expect(() => hostsInFile(text)).toThrow(message)
  })

  test.each([
    [{ on: ['a,'] }, 'empty name'],
    [{ on: ['-v'], via: 'env {} sh' }, 'read as an option'],
    [{ on: ['a'], parallel: 0 }, 'whole number'],
    [{ on: ['a'], linkTimeout: 0 }, 'above 0'],
    [{ keepGoing: true }, '--keepGoing needs --on'],
  ])('refuses the flags %j', (flags, message) => {
    expect(() => readHostFlags(flags, { cwd: '/', env: {} })).toThrow(message)
  })
})

describe('--via', () => {
  test('gives any name as it is, inside a word too', () => {
    fc.assert(
      fc.property(fc.string({ minLength: 1 }), (host) => {
        expect(splitCommands(fillVia('run {} pod/{}.x', host))[0].words).toEqual(['run', host, `pod/${host}.x`])
      }),
    )
  })

  test('takes only a plain name inside quotes', () => {
    expect(fillVia(`sh -c 'cd {} && sh'`, 'web1')).toBe(`sh -c 'cd web1 && sh'`)
    expect(() => fillVia(`sh -c 'cd {} && sh'`, 'a;b')).toThrow('inside quotes')
  })
})

describe('logins', () => {
  test.each([
    ['kex_exchange_identification: read: Connection reset by peer', true],
    ['Connection closed by 10.0.0.1 port 22', true],
    ['me@a: Permission denied (publickey).', false],
    ['ssh: connect to host a port 22: Connection refused', false],
    ['channel 0: open failed: connect failed\nkex_exchange_identification: Connection closed by remote host', false],
  ])('after %j, a new try is %s', (errorText, expected) => {
    expect(wasTurnedAway({ errorText, exitCode: 255, isUnexplained: false })).toBe(expected)
  })

  test('fewer are under way at once than sshd allows by default', async () => {
    let pending = 0
    const counts = []
    const logIn = async () => {
      counts.push(++pending)
      await new Promise(setImmediate)
      pending--
    }
    await logInToAll(Array(50).fill({ logIn }), { signal: new AbortController().signal, isSshAskingUser: () => false })
    expect(counts).toHaveLength(50)
    expect(Math.max(...counts)).toBe(8)
  })
})

test('hosts are folded by output and result, failures last, and output stays text', async () => {
  const on = (host, exitCode, text) => ({
    host,
    result: { state: exitCode ? 'failed' : 'ok', exitCode, output: { text: async () => text } },
  })
  expect(await foldedOutput([on('a', 1, 'x\n'), on('b', 0, 'x\n'), on('c', 0, '\x07'), on('d', 0, 'x\n')])).toBe(
    '── b, d (2)\nx\n── c\n^G\n── a: ✗ exit code 1\nx\n',
  )
})

test('tagged lines are told from any output, however the stream is cut', () => {
  // A tagged line starts with \x1e and a tag of 32 hex digits, so these pieces make output that looks like one.
  const outputs = fc.array(fc.string({ unit: fc.constantFrom('\x1e', 'a', '0'.repeat(31), ' ', '\n', 'é') }))
  fc.assert(
    fc.property(outputs, fc.integer({ min: 1, max: 50 }), (texts, chunkSize) => {
      const seen = []
      const reader = new TaggedLineReader((bytes) => seen.push(bytes))
      const tag = reader.listen((words) => seen.push(Buffer.from(`<${words.join()}>`)))
      const stream = Buffer.from(texts.map((text, index) => `${text}\x1e${tag} step ${index}\n`).join(''))
      for (let at = 0; at < stream.length; at += chunkSize) reader.read(stream.subarray(at, at + chunkSize))
      expect(Buffer.concat(seen).toString()).toBe(texts.map((text, index) => `${text}<step,${index}>`).join(''))
    }),
  )
})
