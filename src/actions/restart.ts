import { defineAction } from './define.ts'

export const restartAction = defineAction({
  name: 'restartServer',
  doc: 'Hand every session, with its running programs and its clients, to a new daemon of the wtx that runs this.',
  title: 'Restart the daemon',
  sessionless: true,
  cli: { names: ['restart-server'], examples: ['restart-server'] },
  async run(context) {
    context.continueAfterRestart({})
    await context.services.restart(context.caller.installation)
  },
})
