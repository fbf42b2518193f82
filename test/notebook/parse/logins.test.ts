import fc from 'fast-check'
import { expect, test } from 'vitest'
import { shellExitIn, shellOpeningIn } from '../../../src/notebook/parse/shell/logins.ts'
import { followTrail } from '../../../src/notebook/run/pane/trail.ts'

test.each([
  'ssh far',
  'ssh -p 2222 -i key -o StrictHostKeyChecking=no me@far',
  'ssh far -p2222 -A # a comment',
  "ssh -t far 'cd /srv && exec bash -l'",
  'ssh -t far sudo -i',
  'TERM=xterm /usr/bin/ssh "$HOST"',
  'cd /tmp && ssh far || echo failed',
  'ssh far | tee log',
  'ssh $SSH_OPTS far',
  'timeout --foreground 60 ssh far',
  'sshpass -p secret ssh far',
  'sshpass -v ssh far',
  'sudo -i',
  'sudo -s',
  'sudo -iu postgres',
  'sudo --user postgres --login',
  'sudo bash',
  'sudo su - postgres',
  'su',
  'su - -s /bin/sh www-data',
  'docker exec -it web bash',
  'docker exec -i -t -u root -e A=1 web /bin/sh',
  'sudo docker container exec --interactive --tty web sh',
  'docker compose exec web bash',
  'docker run --rm -it -v /a:/b debian bash',
  'kubectl exec -it web -n prod -- sh',
  'kubectl -n prod exec --stdin --tty web -c app -- /bin/bash',
  'if true; then ssh far; fi',
])('%s is a login', (text) => {
  expect(shellOpeningIn(text)?.kind).toBe('login')
})

test.each(['bash', 'zsh -l', 'busybox ash', 'exec "$SHELL"', 'exec ${SHELL} -l', "env PS1='$ ' sh", 'bash --rcfile x'])(
  '%s is a subshell',
  (text) => {
    expect(shellOpeningIn(text)?.kind).toBe('shell')
  },
)

test.each([
  'ssh far uptime',
  'ssh far bash',
  'ssh $HOST uptime',
  'ssh -N -L 8080:localhost:80 far',
  'ssh -fN far',
  'ssh -T git@example.com',
  'ssh -O exit far',
  'ssh -V',
  'ssh far < script.sh',
  'ssh far <<END\nuptime\nEND',
  'ssh far <<< uptime',
  'echo uptime | ssh far',
  '{ ssh far; } < script.sh',
  'ssh far &',
  'echo "$(ssh far)"',
  'connect() { ssh far; }',
  'echo ssh far',
  'ssh-keygen',
  'sudo -i ls',
  'sudo -v',
  'sudo -u postgres psql',
  'su -c id',
  'su postgres -c id',
  'docker exec web sh',
  'docker exec -it db psql',
  "docker exec -it web sh -c 'ls'",
  'docker compose exec -T web sh',
  'kubectl exec web -- sh',
  'kubectl exec -it db -- psql',
  'bash script.sh',
  "bash -lc 'ls'",
  'curl example.test | sh',
  'command -v bash',
  'bash --version',
])('%s opens no shell', (text) => {
  expect(shellOpeningIn(text)).toBeUndefined()
})

test('a login beside a program that could show a prompt is not alone', () => {
  expect(shellOpeningIn('psql; ssh far')?.isAlone).toBe(false)
})

test.each([
  ['exit', { hasCode: false }],
  [' logout # done', { hasCode: false }],
  ['exit 3', { hasCode: true }],
  ['false || exit', undefined],
])('shellExitIn(%j) is %j', (text, expected) => {
  expect(shellExitIn(text)).toEqual(expected)
})

test('no text makes the search for a login throw', () => {
  const word = fc.constantFrom('ssh', 'sudo', 'su', 'docker', 'exec', '-it', '--', '-', '$(', ')', '"', '<<', '|', '\n')
  fc.assert(
    fc.property(fc.array(fc.oneof(word, fc.string())), (words) => {
      expect(['login', 'shell', undefined]).toContain(shellOpeningIn(words.join(' '))?.kind)
    }),
  )
})

const typed = (prompt, command) => ({ prompt, echo: prompt + command })

test.each([
  ['the first prompt', [], 'me@far:~$ ', true],
  ['a password', [typed('Password: ', '')], 'me@far:~$ ', true],
  ['cd', [typed('/ # ', 'cd /tmp')], '/tmp # ', true],
  ['sudo -i', [typed('me@far:~$ ', 'sudo -i'), typed('[sudo] password for me: ', '')], 'root@far:~# ', true],
  ['sudo -i from history', [typed('me@far:~$ sudo -i', '')], 'root@far:~# ', true],
  ['psql', [typed('me@far:~$ ', 'psql')], 'app=# ', false],
  ['psql that was typed ahead', [typed('', 'psql')], 'app=# ', false],
  ['a statement in psql', [typed('me@far:~$ ', 'psql'), typed('app=# ', '\\c other')], 'other=# ', false],
  ['leaving psql', [typed('me@far:~$ ', 'psql'), typed('app=# ', '\\q')], 'me@far:~$ ', true],
])('behind a login, the trail after %s says whether the prompt is a shell', (_, lines, prompt, isShell) => {
  expect(followTrail({ isShell: true }, lines, prompt).at(-1).isShell).toBe(isShell)
})
