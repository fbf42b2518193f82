import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startWtx } from '../support/wtx.ts'

const CASES = [
  ['bash', '', ['set -e', '[ -f none ] && source none', 'set +e']],
  ['bash', "trap 'echo trapped $?' ERR", ['false', '']],
  ['bash', 'PROMPT_COMMAND=\'echo "saw ${PIPESTATUS[*]}"\'', ['false | true | (exit 3)']],
  ['bash', 'set -u', ['set -x', 'source /dev/null', 'echo $_', 'set +x']],
  ['zsh', '', ['set -e', '[ -f none ] && source none', 'set +e']],
  ['zsh', '', ['ls -d . /', 'echo $_', 'echo . x | false | true', 'echo $pipestatus']],
  ['zsh', 'setopt nounset warncreateglobal; TRAPZERR() { echo trapped }', ['false']],
  ['zsh', 'setopt ksharrays; a() { echo a }; b() { echo b }; precmd_functions+=(a b)', ['true']],
]

for (const [shell, own, lines] of CASES) {
  test.skipIf(missing(shell))(`${shell} with "${own}" shows ${lines.join('; ')} as it does without marks`, async () => {
    const transcript = async (shellIntegration) => {
      const wtx = startWtx({
        settings: { profiles: { defaults: { shellIntegration } } },
        files: { [`.${shell}rc`]: `PS1='$ '; HISTFILE=\n${own}\n` },
      })
      await wtx.ok(shell)
      const prompts = async () => (await wtx.text()).match(/^\$/gm)?.length
      for (const [at, line] of lines.entries()) {
        await expect.poll(prompts).toBe(at + 1)
        await wtx.ok('send-keys', line, 'Enter')
      }
      await expect.poll(prompts).toBe(lines.length + 1)
      if (shellIntegration) expect((await wtx.run('wait --prompt --timeout 20')).stderr).toBe('')
      return wtx.text()
    }
    expect(await transcript(true)).toBe(await transcript(false))
  })
}
