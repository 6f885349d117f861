import { withConstants, withoutConstants } from './constants.js'
import { pageOptionsOf, pages } from './page/index.js'
import type { Plugin } from './plugin.js'

/** The plugin that reads a file as it is written: with no constants filled in, and nothing derived. */
export function asWritten(plugin: Plugin): Plugin {
  const unfilled = withoutConstants.get(plugin)
  if (unfilled) return withConstants(unfilled, {})
  const options = pageOptionsOf(plugin)
  return options
    ? { ...plugin, parse: pages({ slots: options.slots, constants: options.constants && {} }).parse }
    : plugin
}
