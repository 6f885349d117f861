import fs from 'node:fs'
import path from 'node:path'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const ELSEWHERE = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:/Program Files/Google/Chrome/Application/chrome.exe',
]

const onPath = (names) =>
  (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))

const firstOf = (files) => files.find((file) => file && fs.existsSync(file))

export const findChromium = () => firstOf([process.env.CHROMIUM, ...onPath(NAMES), ...ELSEWHERE])

/** Chromium's headless shell opens a window in half the time, but has no profile that could allow writing to a folder. */
export const findLightChromium = () =>
  firstOf([process.env.CHROMIUM, ...onPath(['chromium-headless-shell'])]) ?? findChromium()
