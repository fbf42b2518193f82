import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Failure, UsageError } from '../../src/base/errors.ts'
import { expandToLine, expandToShellCommand, expandToText } from '../../src/format/expand.ts'
import { parseFormat } from '../../src/format/parse.ts'
import { clockUnitOf, strftime } from '../../src/format/strftime.ts'
import { applyStyle, checkStyle } from '../../src/format/style.ts'
import { ansi, BOLD, paletteColor, rgbColor, textOf } from '../../src/text/style.ts'

const VALUES = { session_name: 'main', v: 'héllo wörld', zero: '0', path: '/a/b/', odd: 'a b$"x#' }
const scopeOf = (values) => ({ lookUp: (name) => new Map(Object.entries(values)).get(name) })
const expand = (format, values = VALUES, options = {}) => expandToText(parseFormat(format), scopeOf(values), options)

describe('a format', () => {
  // tmux 3.3a prints the same for each of these.
  it.each([
    ['## #, #} #x #', '# , } #x #'],
    ['#S #{session_name}#{nothing}', 'main main'],
    ['#{?zero,a,b}#{?nothing,a,b}#{?#{v},a,b}', 'bba'],
    ['#{?v,a#,b,c}', 'a,b'],
    ['#{?zero,a,b,c}', 'b,c'],
    ['#{=3:v} #{=-3:v} #{=/3/...:v} #{=|-3|..:v}', 'hél rld hél... ..rld'],
    ['#{p13:v}|#{p-13:v}', 'héllo wörld  |  héllo wörld'],
    ['#{n:v} #{w:v}', '13 11'],
    ['#{b:path} #{d:path}', 'b /a'],
    ['#{s/l+/L/:v}', 'héLo wörLd'],
    ['#{s/(h)(.)/\\2\\1/:v}', 'éhllo wörld'],
    ['#{s/H/x/i:v}', 'xéllo wörld'],
    ['#{s|/a|~|;=3:path}', '~/b'],
    ['#{==:a,a}#{!=:#S,main}#{<:10,9}#{||:0,a}#{&&:1,}', '10110'],
    ['#{m:*ll*,#{v}}#{m/ri:^H,#{v}}#{m:ll,#{v}}', '110'],
    ['#{l:#{v}}', '#{v}'],
    ['#{q:odd}', 'a\\ b\\$\\"x\\#'],
    ['#{e|+:1,2} #{e|/|f|2:1,3} #{e|/:7,2} #{e|m:7,2} #{e|>:10,9}', '3 0.33 3 1 1'],
    ['#{a:98}', 'b'],
    ['#[fg=#{zero}]x', '#[fg=0]x'],
  ])('expands %s', (format, expected) => expect(expand(format)).toBe(expected))

  it.each([
    ['a#{b', 'no "}"'],
    ['#(date', 'no ")"'],
    ['#{?a}', 'test,then,otherwise'],
    ['#{Z:a}', 'modifier'],
    ['#{==:a}', 'two values'],
    ['#{'.repeat(100), 'nested'],
  ])('refuses %s', (format, message) => expect(() => parseFormat(format)).toThrow(message))

  it('never expands a value again', () => {
    const title = '#S #{v} #[bold] #(reboot) %H ##'
    const options = { now: new Date(), commandOutput: () => expect.unreachable() }
    const line = expandToLine(parseFormat('#T|#{E:pane_title}|#{=99:#T}'), scopeOf({ pane_title: title }), {}, options)
    expect(textOf(line)).toBe([title, title, title].join('|'))
  })

  it("takes only the styles from a command's output", () => {
    const line = expandToLine(parseFormat('#(x)'), scopeOf(VALUES), {}, { commandOutput: () => '#[fg=red]#S #(y)' })
    expect(line).toEqual([{ text: '#S #(y)', style: { fg: ansi.red } }])
  })

  it('repeats a loop for each item, with a second format for the current one', () => {
    const items = ['0', '1'].map((window_index) => ({
      scope: scopeOf({ window_index }),
      isCurrent: window_index === '1',
    }))
    expect(expandToText(parseFormat('#{W:#I ,[#I]}'), { lookUp: () => '', loopOver: () => items })).toBe('0 [1]')
  })

  it('stops when it grows without end', () => {
    const format = `#{${Array(30).fill('s/./\\0\\0\\0/').join(';')}:v}`
    expect(() => expand(format)).toThrow(Failure)
  })

  it('either expands or is refused with a reason, whatever it holds', () => {
    const token = fc.constantFrom(...'#{ #[ #( } ] ) , : ; ? # = s/ / m e| p t W v %H -3 ( \\ == l q'.split(' '))
    const property = fc.property(fc.array(token, { maxLength: 14 }), (tokens) => {
      try {
        expect(expand(tokens.join(''), VALUES, { now: new Date(0), commandOutput: () => 'x' })).toBeTypeOf('string')
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError)
      }
    })
    fc.assert(property, { numRuns: 5000 })
  })
})

describe('a value in a shell command', () => {
  const value = `a  b $(echo no) \`echo no\` '"; * \\`
  it.each(['#{v}', '"#{v}"', "'#{v}'", '#{q:v}', '"$(printf %s #{v})"'])('stays one word in %s', (word) => {
    const { script, env } = expandToShellCommand(parseFormat(`printf '<%s>' ${word}`), scopeOf({ v: value }))
    expect(execFileSync('/bin/sh', ['-c', script], { env, encoding: 'utf8' })).toBe(`<${value}>`)
  })
})

describe('a style', () => {
  it('reads colours and attributes, between commas or spaces', () => {
    expect(applyStyle({}, 'fg=colour234,bg=#FF8000 bold')).toEqual({
      fg: paletteColor(234),
      bg: rgbColor(0xff8000),
      attrs: BOLD,
    })
  })

  it('goes back to the base style at "default"', () => {
    const line = expandToLine(parseFormat('#[fg=#FF0000]a#[default]b'), scopeOf({}), { fg: ansi.green })
    expect(line.map(({ style }) => style.fg)).toEqual([rgbColor(0xff0000), ansi.green])
  })

  it('names a word that it does not know', () => expect(() => checkStyle('bold,fg=rde')).toThrow('"fg=rde"'))
})

describe('strftime', () => {
  it('agrees with date', () => {
    const pattern =
      '%a %A %b %B %c %C %d %-d %D %e %F %G %H %I %j %k %l %m %_m %M %p %r %R %s %S %T %u %U %V %w %W %y %Y %z %^a %%'
    const property = fc.property(fc.integer({ min: 0, max: 2 ** 31 }), (seconds) => {
      const env = { ...process.env, LC_ALL: 'C' }
      const when = process.platform === 'linux' ? ['-d', `@${seconds}`] : ['-r', String(seconds)]
      const expected = execFileSync('date', [...when, `+${pattern}`], { encoding: 'utf8', env })
      expect(`${strftime(pattern, new Date(seconds * 1000))}\n`).toBe(expected)
    })
    fc.assert(property, { numRuns: 20 })
  })

  it.each([
    ['%H:%M', 'minute'],
    ['%T', 'second'],
    ['100%% 5% %q', undefined],
  ])('says how often %s changes', (pattern, unit) => expect(clockUnitOf(pattern)).toBe(unit))
})
