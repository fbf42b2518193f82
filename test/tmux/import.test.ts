import { mkdirSync, writeFileSync } from 'node:fs'
import { type as systemName } from 'node:os'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { catalog } from '../../src/cli/line.ts'
import { decideTest } from '../../src/cli/local/import-tmux/conditions.ts'
import { convertConfigs, shellCommandsOf } from '../../src/cli/local/import-tmux/convert.ts'
import { loadSettings } from '../../src/settings/settings.ts'
import { fuzzRuns } from '../support/fuzz.ts'
import { scratch } from '../support/wtx.ts'

const PATH = '/usr/bin:/bin'
const defaults = loadSettings(undefined, { HOME: '/nowhere', PATH }, catalog)

function convert(config, files = {}, home = scratch()) {
  for (const [name, text] of Object.entries({ ...files, 'tmux.conf': config })) {
    mkdirSync(dirname(join(home, name)), { recursive: true })
    writeFileSync(join(home, name), text)
  }
  const plan = convertConfigs([join(home, 'tmux.conf')], { HOME: home, PATH }, defaults, defaults)
  return {
    plan,
    globals: Object.fromEntries(plan.globals),
    entries: [...plan.bindings.values()].map(({ entry }) => entry),
    leftOut: plan.leftOut.map(({ line, reason }) => `${line}: ${reason}`),
  }
}

describe('options', () => {
  test.each([
    ['set -g prefix C-Space', { prefix: 'ctrl+space' }],
    ['set -g base-index 1; setw -g pane-base-index 1', { firstIndex: 1, firstPaneIndex: 1 }],
    ['set -g status-bg colour234', { 'tabBar.style': 'bg=green,fg=black,bg=colour234' }],
    ['set -g status-style bg=red; set -ag status-style bold', { 'tabBar.style': 'bg=red,bold' }],
    ['set -g status-left a; set -ga status-left b; set -g status-left-style bold', { 'tabBar.left': '#[bold]ab' }],
    ['set -g status-right "#[fg=#{@c}]%R"; set -g @c red', { 'tabBar.right': '#[fg=red]%R' }],
    ['C=blue\nset -g pane-border-style fg=$C', { 'paneBorder.style': 'fg=blue' }],
    ['set -g status off; set -g status on', {}],
    ['set -g mouse off; set -gu mouse; set -s escape-time 0', {}],
    ['unbind -T copy-mode-vi MouseDragEnd1Pane', { copyOnSelect: false }],
    ['%if #{>=:#{version},3.0}\nset -g mouse off\n%else\nset -g mouse on\n%endif', { mouse: false }],
    [`run -b 'tmux set -g mouse off 2> /dev/null || true'`, { mouse: false }],
  ])('%s', (config, globals) => {
    const result = convert(config)
    expect(result.globals).toEqual(globals)
    expect(result.leftOut).toEqual([])
  })
})

describe('bindings', () => {
  const split = { action: 'splitPane', split: 'right' }
  const tmux = (...commandline) => ({ action: 'tmux', commandline })
  const left = { keys: 'ctrl+h', command: { action: 'moveFocus', direction: 'left' }, unless: expect.any(String) }

  test.each([
    ['bind | split-window -h -c "#{pane_current_path}"', { keys: 'prefix |', command: split }],
    ['bind \\ split-window -h', { keys: 'prefix \\', command: split }],
    ['bind v splitw -h -c /tmp', { keys: 'prefix v', command: tmux('splitw', '-h', '-c', '/tmp') }],
    ['bind -r H resizep -L 5', { keys: 'prefix H', repeat: true, command: tmux('resizep', '-L', '5') }],
    ['bind -n M-1 selectw -t :1', { keys: 'alt+1', command: { action: 'selectTab', number: 1 } }],
    ['bind A command-prompt "rename-window %%"', { keys: 'prefix A', command: 'openTabRenamer' }],
    ['bind S command-prompt "new -s %%"', { keys: 'prefix S', command: tmux('command-prompt', 'new -s %%') }],
    ['bind Q last \\; killp', { keys: 'prefix Q', command: tmux('last', ';', 'killp') }],
    ['unbind %', { keys: 'prefix %', command: null }],
    [
      'bind -T copy-mode-vi y send -X copy-pipe-and-cancel "xclip -i"',
      { keys: 'y', mode: 'copy', command: { action: 'copyModeCommand', name: 'copy-pipe-and-cancel' } },
    ],
    [`is_vim="ps -t '#{pane_tty}' | grep -q vim"\nbind -n C-h if "$is_vim" 'send-keys C-h' 'select-pane -L'`, left],
    [
      'bind -n C-h run "(tmux display -p #{pane_current_command} | grep -q vim && tmux send-keys C-h) || tmux select-pane -L"',
      left,
    ],
  ])('%s', (config, entry) => {
    expect(convert(config).entries).toEqual([entry])
  })

  test.each([
    'bind r source-file ~/.tmux.conf \\; display Reloaded',
    'bind y run "tmux save-buffer - | xclip -i"',
    'set -g prefix C-a; bind -n C-a new-window',
    'setw -g mode-keys vi; bind -T copy-mode v send -X begin-selection',
  ])('binds nothing for %s', (config) => {
    expect(convert(config)).toMatchObject({ entries: [], leftOut: [] })
  })

  test("the notebook gets a key that is free, where the config takes the notebook's own", () => {
    const { entries } = convert('bind m resize-pane -Z; bind M last-window')
    expect(entries.at(-1)).toEqual({ keys: 'prefix N', command: 'toggleNotebook' })
  })

  test("C-m is enter, so it takes the key that sends the notebook's command", () => {
    expect(convert('bind C-m last-window').entries).toEqual([
      { keys: 'prefix enter', command: 'lastTab' },
      { keys: 'prefix e', command: 'sendLine' },
    ])
  })

  test('the shell commands of the bar and of the keys are listed, however deep they lie', () => {
    const { plan } = convert(`set -g status-left "#{?a,#(one),}"\nbind x confirm { if two "neww three" }`)
    expect(shellCommandsOf(plan)).toEqual([
      ['tabBar.left', 'one'],
      ['prefix x', 'two'],
      ['prefix x', 'three'],
    ])
  })
})

describe('a test for vim', () => {
  const PS = "ps -o state= -o comm= -t '#{pane_tty}'"
  const ECHO = "echo '#{pane_current_command}'"
  const bindingWith = (shellTest, inVim = 'send C-j') =>
    convert(`bind -n C-j if "${shellTest}" '${inVim}' 'selectp -D'`)

  test.each([
    [String.raw`${PS} | grep -iqE '^[^TXZ ]+ +(\\S+\\/)?g?(view|n?vim?x?)(diff)?$'`, '^g?(view|n?vim?x?)(diff)?$'],
    [String.raw`${ECHO} | grep -iqE '(^|\/)(vim|emacs)$'`, '^(vim|emacs)$'],
    [`${PS} | grep -qE 'vim|less|ssh|nano'`, 'vim|less|ssh|nano'],
  ])('%s keeps its programs', (shellTest, unless) => {
    expect(bindingWith(shellTest).entries).toEqual([
      { keys: 'ctrl+j', command: { action: 'moveFocus', direction: 'down' }, unless },
    ])
  })

  test.each([
    [`${PS} | grep -qv vim`],
    [`! ${PS} | grep -q vim`],
    [`${PS} | grep -q 'vim|less'`],
    [`${PS} | grep -qE vim|less`],
    [`${PS} | grep -qE 'vim' || test -f 'x'`],
    [`${PS} | grep -qE '(vim'`],
    ['! pgrep vim'],
    ['test -f /vim-on'],
    [`${PS} | grep -q vim`, 'send M-j'],
  ])('%s stays a shell command', (shellTest, inVim) => {
    const { entries, plan } = bindingWith(shellTest, inVim)
    expect(entries).toEqual([{ keys: 'ctrl+j', command: { action: 'tmux', commandline: expect.any(Array) } }])
    expect(shellCommandsOf(plan)).toEqual([['ctrl+j', shellTest]])
  })
})

describe.each(['y', 'MouseDragEnd1Pane'])('a copy with %s', (key) => {
  const pipingTo = (program) => convert(`bind -T copy-mode-vi ${key} send -X copy-pipe-and-cancel "${program}"`)

  test.each(['xclip -se c -i &> /dev/null', '/usr/bin/xsel -ib', 'reattach-to-user-namespace pbcopy', 'wl-copy'])(
    'to %s is a plain copy',
    (program) => expect(pipingTo(program).leftOut).toEqual([]),
  )

  test.each([
    'cat > ~/yank.out',
    'tee ~/yank.out',
    'tr -d x | xclip -i',
    'xclip -i; touch x',
    'xclip -o',
    'pbcopy > x',
  ])('to %s is reported', (program) =>
    expect(pipingTo(program).leftOut).toEqual([expect.stringContaining('not to a program')]),
  )
})

test.each(['tmux save-buffer ~/yank.out', 'tmux show-buffer | tr -d x | xclip'])('a key keeps running %s', (script) => {
  expect(shellCommandsOf(convert(`bind y run '${script}'`).plan)).toEqual([['prefix y', script]])
})

describe('what is left out', () => {
  test.each([
    ['set -g base-index 2', 'up to 1'],
    ['set -g @plugin someone/theme', 'the plugin someone/theme'],
    ['set -g default-shell /no/such/shell', 'no program'],
    ['bind x pipe-pane', 'pipe-pane'],
    ['bind x next -a \\; killp', 'the flag -a'],
    ['bind -T copy-mode-vi y send -X copy-pipe "mail me"', 'not to a program'],
    [`if 'pgrep x' 'set -g mouse off'`, 'only a shell'],
    ['source ~/tmux.conf', 'sources itself'],
    [`run 'tmux set -g mouse off; touch x'`, 'it runs a script'],
    [`run 'tmux set -g mouse off; touch x || true'`, 'it runs a script'],
    ['source ~/missing', 'no file'],
    ['set -g status-left "open', 'quote'],
  ])('%s is reported with its line, and the next line still counts', (statement, reason) => {
    const { leftOut, globals } = convert(`# A comment.\n${statement}\nset -g prefix C-a\n`)
    expect(leftOut).toEqual([expect.stringMatching(new RegExp(`^2: .*${reason}`))])
    expect(globals).toEqual({ prefix: 'ctrl+a' })
  })

  test('a statement is shown as it is written', () => {
    const { plan } = convert(`set -g mouse on;  run "echo 'a b' $HOME" \n  bind x pipe-pane \\\n'cat > log'`)
    expect(plan.leftOut.map(({ statement }) => statement)).toEqual([
      `run "echo 'a b' $HOME"`,
      "bind x pipe-pane 'cat > log'",
    ])
  })

  test('a config that multiplies itself is refused', () => {
    const files = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [n, `source ${n + 1}\n`.repeat(20)]))
    expect(() => convert('source 1', files)).toThrow('too large')
  })
})

test('source-file follows wildcards and tests for files', () => {
  const files = { 'd/a.conf': 'set -g mouse off', 'd/b.conf': 'set -g base-index 1', local: 'set -g prefix C-a' }
  const { globals } = convert(`source ~/d/*.conf\nif '[ -f ~/local ]' 'source ~/local'`, files)
  expect(globals).toEqual({ mouse: false, firstIndex: 1, prefix: 'ctrl+a' })
})

test.each([
  ['test -d /', true],
  ['[ -d ~/usr ]', true],
  ['[ -d "$HOME/usr" ]', true],
  ['[ -d "~/usr" ]', false],
  [`[ -d '~/usr' ]`, false],
  ['[ -d \\~/usr ]', false],
  ['[ -d "\\$HOME/usr" ]', undefined],
  ['[ ! -f /no/such/file ]', true],
  ['! command -v sh > /dev/null 2>&1 || which no-such-program', false],
  [`[ "$(uname)" = "${systemName()}" ]`, true],
  ['uname | grep -q Plan9', false],
  ['[ "$(echo "$TMUX_VERSION >= 3.0" | bc)" = 1 ]', true],
  [`tmux -V | awk '{exit !($2 < 2.4)}'`, false],
  ['[ -n "$SSH_CLIENT" ]', undefined],
  ['[ "$TERM" = linux ]', undefined],
  ['test -d /; false', undefined],
])('the test %s gives %s', (shellTest, answer) => {
  expect(decideTest(shellTest, { HOME: '/', PATH })).toBe(answer)
})

test('any config converts, and gives only commands that wtx accepts', () => {
  const home = scratch()
  const words =
    `bind unbind set -g -n -r -T -X -a copy-mode-vi C-a x status-left status-bg prefix red splitw -h send run
    if true confirm source command-prompt selectw -t 1 cancel %if %endif { } " ' \\; ; \\ #{ #( $A A=b @plugin`.split(
      /\s+/,
    )
  const line = fc.tuple(
    fc.constantFrom('bind x', 'set -g', 'bind', ''),
    fc.array(fc.constantFrom(...words), { maxLength: 5 }),
  )
  const property = fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
    const { entries } = convert(lines.map((parts) => parts.flat().join(' ')).join('\n'), {}, home)
    for (const { command } of entries.filter((entry) => entry.command))
      expect(() => catalog.parse(command)).not.toThrow()
  })
  fc.assert(property, { numRuns: fuzzRuns(75) })
})
