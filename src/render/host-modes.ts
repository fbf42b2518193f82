/** Chooses the mouse, keypad and keyboard modes of the host (the user's own terminal), and its window's title. */
import { KITTY_FLAG } from '../input/key-codes.ts'
import { APPLICATION_KEYPAD, CSI, NUMERIC_KEYPAD, resetMode, setMode } from '../text/control-codes.ts'
import type { Viewer } from '../ui/viewer.ts'

/** xterm's private modes for the mouse. */
const MOUSE_MODE = { CLICKS: 1000, DRAGS: 1002, ALL_MOTION: 1003, SGR_ENCODING: 1006 } as const

/** wtx's own bindings always need keys that cannot be mistaken for each other, with their shifted characters. */
const BASE_KITTY_FLAGS = KITTY_FLAG.DISAMBIGUATE | KITTY_FLAG.ALTERNATE_KEYS
/** The release of a modifier key is reported only with both of these flags. */
const KEY_RELEASE_FLAGS = KITTY_FLAG.EVENT_TYPES | KITTY_FLAG.ALL_KEYS

const MOUSE_OFF = resetMode(MOUSE_MODE.ALL_MOTION) + resetMode(MOUSE_MODE.DRAGS) + resetMode(MOUSE_MODE.CLICKS)

function mouseOn({ reportsHover }: { reportsHover: boolean }): string {
  // On some terminals, resetting one tracking mode turns off all tracking, so the reset comes first.
  let sequence = resetMode(MOUSE_MODE.ALL_MOTION) + setMode(MOUSE_MODE.CLICKS) + setMode(MOUSE_MODE.DRAGS)
  if (reportsHover) sequence += setMode(MOUSE_MODE.ALL_MOTION)
  return sequence + setMode(MOUSE_MODE.SGR_ENCODING)
}

/** The sequence that sets the host's kitty keyboard flags to these, plus those that wtx itself needs. */
function setKittyFlags(wantedFlags: number): string {
  let flags = BASE_KITTY_FLAGS | wantedFlags
  // With ALL_KEYS, even letters come as escape sequences, so the host must add the text that each key types.
  if (flags & KITTY_FLAG.ALL_KEYS) flags |= KITTY_FLAG.ASSOCIATED_TEXT
  return `${CSI}=${flags}u`
}

/**
 * Returns the sequences that suit the host to whatever has the keyboard now: an overlay, or the focused program.
 * Each mode always has the same index in the list, so that the caller can send only those that have changed.
 */
export function hostModes(viewer: Viewer): string[] {
  const { overlay } = viewer
  const { host } = viewer.ports
  const { settings, activeTab } = viewer.activeSession
  const { mouse, focusFollowMouse, showTerminalTitleInTitlebar } = settings.globals

  const programModes = overlay ? undefined : activeTab?.focusedPane.view.terminal?.inputModes
  const reportsHover = focusFollowMouse || programModes?.mouseTracking === 'any' || overlay !== undefined
  const wantedKittyFlags = overlay?.wantsKeyReleases ? KEY_RELEASE_FLAGS : (programModes?.kittyFlags ?? 0)
  return [
    mouse ? mouseOn({ reportsHover }) : MOUSE_OFF,
    programModes?.applicationKeypad ? APPLICATION_KEYPAD : NUMERIC_KEYPAD,
    host.kittyKeys ? setKittyFlags(wantedKittyFlags) : '',
    host.titleSequence(showTerminalTitleInTitlebar && activeTab ? activeTab.title : 'wtx'),
  ]
}
