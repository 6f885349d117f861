// Makes a clone ready to run: dependencies, the build, and with --browser a Chromium. It skips what is current.
import fs from 'node:fs'
import { findChromium } from './findChromium.js'
import { aptInstall, run } from './run.js'

const SOURCES = [
  'src',
  'examples/shared',
  ...['react-tree', 'docs', 'blog'].map((name) => `examples/${name}/src`),
]

const timeOf = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
const newestIn = (folder) =>
  Math.max(
    ...fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => !name.endsWith('.d.ts'))
      .map((name) => timeOf(`${folder}/${name}`)),
  )

if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error')
}
if (timeOf('dist/navigator/index.html') < Math.max(...SOURCES.map(newestIn))) {
  run(process.execPath, 'scripts/build.js')
}
if (process.argv.includes('--browser') && !findChromium()) {
  aptInstall('chromium', 'chromium-headless-shell')
  if (!findChromium()) {
    console.error(
      'The tests need Chromium. Run "sudo apt-get install chromium", or set CHROMIUM to the path of a Chrome.',
    )
    process.exit(1)
  }
}
