/**
 * Describes terminal panes for a save, and revives them, which is to open them again from that save. A revived terminal
 * has its old text and directory, but a new program. A record here is one pane's data in a save.
 */
import { existsSync } from 'node:fs'
import { causeOf } from '../../base/errors.ts'
import { isHanging } from '../../base/hanging-paths.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { homeOf } from '../../base/xdg.ts'
import { findProfile } from '../../settings/profiles.ts'
import { argumentsOf } from '../../terminal/processes.ts'
import type { ContentFactory } from '../model.ts'
import { startsInteractiveShell } from '../shell-names.ts'
import { TerminalPane } from '../terminal-pane.ts'
import { planWithProfile, profileFor, type TerminalPlan } from '../terminal-plan.ts'
import type { ContentRecord, PaneRecord, ReviveContext } from './records.ts'

export function describeTerminal(content: TerminalPane): ContentRecord {
  // Leave out `startingDirectory` and the profile's `index`. The record has the present directory and a GUID instead.
  const { startingDirectory, index, ...request } = content.plan.request
  return {
    running: runningCommandOf(content) ?? pendingCommandOf(content),
    request: { ...request, profile: profileToSave(content), colorScheme: content.colorScheme },
  }
}

/** A shell starts at once. Any other program waits for Enter, so that restoring a session runs nothing unasked. */
export function reviveTerminal(record: PaneRecord, context: ReviveContext): ContentFactory {
  return (pane) => {
    const { plan, note } = planRevival(record, context)
    const history = record.history ? context.readHistory?.(record.history) : undefined
    if (!startsInteractiveShell(plan.launch.argv)) {
      return new TerminalPane(pane, plan, { history, note, waitsForEnter: true })
    }
    return new TerminalPane(pane, plan, { history, note, interruptedCommand: record.running })
  }
}

/** Returns the command in the foreground: as it was typed if the shell reported it, or else from its process. */
function runningCommandOf({ terminal, job }: TerminalPane): string | undefined {
  if (job === undefined) return undefined
  const foreground = terminal.foreground()
  if (!foreground) return undefined
  return terminal.shell.current.text || argumentsOf(foreground.pid)?.map(quoteWord).join(' ')
}

/** Returns the command that an earlier restore offered to type again, as long as the shell has run nothing since. */
function pendingCommandOf({ terminal, interruptedCommand }: TerminalPane): string | undefined {
  return terminal.shell.finished ? undefined : interruptedCommand
}

/** Returns the GUID to save. A pane that was opened with only a command saves none: its command chooses one again. */
function profileToSave({ plan, profile }: TerminalPane): string | undefined {
  if (plan.missingProfile !== undefined) return plan.missingProfile
  const wasChosenByCommand = plan.request.profile === undefined && plan.request.commandline
  return wasChosenByCommand ? undefined : profile.guid
}

/**
 * Plans a saved terminal's launch. Its profile, directory, colour scheme or program may have gone since it was saved.
 * The pane opens all the same, and `note` tells the user what is missing.
 */
function planRevival(record: PaneRecord, { settings, origin }: ReviveContext): { plan: TerminalPlan; note: string } {
  const saved = record.request ?? {}
  const savedProfile = saved.profile ? findProfile(settings.profiles, saved.profile) : undefined
  // The settings' `profiles.defaults` has a GUID too. It is not in the list of profiles, but it cannot go missing.
  const isProfileMissing = !savedProfile && saved.profile !== settings.profileDefaults.guid
  const missingProfile = isProfileMissing ? saved.profile : undefined

  const request = {
    ...saved,
    profile: savedProfile ? saved.profile : undefined,
    colorScheme: settings.schemes.has(saved.colorScheme ?? '') ? saved.colorScheme : undefined,
    startingDirectory: [record.cwd, homeOf(origin.env), '/'].find(
      (directory) => !isHanging(directory) && existsSync(directory),
    ),
  }
  const notes: string[] = []
  if (missingProfile) notes.push(`its profile ${missingProfile} is not in the settings, so the default is used`)
  if (request.startingDirectory !== record.cwd)
    notes.push(`${record.cwd} ${isHanging(record.cwd) ? 'does not answer' : 'no longer exists'}`)

  try {
    const profile = savedProfile ?? profileFor(settings, request, origin).profile
    const plan = planWithProfile(settings, profile, request, origin)
    return { plan: { ...plan, missingProfile }, note: notes.join('; ') }
  } catch (error) {
    // The program has gone or the directory cannot be entered, so the default profile starts in the root instead.
    const fallbackRequest = { tabTitle: saved.tabTitle, startingDirectory: '/' }
    const plan = planWithProfile(settings, settings.defaultProfile, fallbackRequest, origin)
    return { plan: { ...plan, missingProfile }, note: causeOf(error) }
  }
}
