/**
 * The settings of Windows Terminal that a program inside another terminal cannot honour, such as opacity.
 * They load without a warning, and `wtx check-settings` lists them.
 */

/** A regular expression that matches any of these keys, in any letter case. In a key, `*` stands for any text. */
function anyKeyOf(keys: readonly string[]): RegExp {
  const alternatives = keys.map((key) => key.replaceAll('.', '\\.').replaceAll('*', '.*'))
  return new RegExp(`^(${alternatives.join('|')})$`, 'i')
}

// The three lists are for the keys at the top of the settings file, in a profile, and in a theme.

export const NO_EFFECT_GLOBAL_KEYS = anyKeyOf([
  'alwaysOnTop',
  'alwaysShowNotificationIcon',
  'alwaysShowTrayIcon',
  'autoHideWindow',
  'centerOnLaunch',
  'compatibility.*',
  'copyFormatting',
  'debugFeatures',
  'defaultInputScope',
  'disableAnimations',
  'experimental.*',
  'inputServiceWarning',
  'language',
  'minimizeToNotificationArea',
  'minimizeToTray',
  'rendering.*',
  'rowsToScroll',
  'safeUriSchemes',
  'searchWebDefaultQueryUrl',
  'showTabsFullscreen',
  'showTabsInTitlebar',
  'snapToGridOnResize',
  'startOnUserLogin',
  'useAcrylicInTabRow',
  'warning.inputService',
])

export const NO_EFFECT_PROFILE_KEYS = anyKeyOf([
  'acrylicOpacity',
  'adjustIndistinguishableColors',
  'altGrAliasing',
  'antialiasingMode',
  'backgroundImage*',
  'bellSound',
  'colorTable',
  'compatibility.*',
  'connectionType',
  'cursorHeight',
  'dragDropDelimiter',
  'experimental.*',
  'font.builtinGlyphs',
  'font.cellHeight',
  'font.cellWidth',
  'font.colorGlyphs',
  'opacity',
  'padding',
  'pathTranslationStyle',
  'rightClickContextMenu',
  'scrollbarState',
  'showMarksOnScrollbar',
  'useAcrylic',
  'useAtlasEngine',
])

export const NO_EFFECT_THEME_KEYS = anyKeyOf(['window.experimental.*', 'window.useMica'])
