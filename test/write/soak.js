// 100,000 random edits, half of them migrations where the format nests: npm run soak:edits [-- seed]
import { FORMATS } from './randomFiles.js'
import { runEdits } from './runEdits.js'
import { runMigrations } from './runMigrations.js'

const seed = Number(process.argv[2] ?? 2)
const share = Math.ceil(100_000 / Object.keys(FORMATS).length / 2)
for (const [ext, { isTable }] of Object.entries(FORMATS)) {
  const { cases, refusals } = await runEdits(ext, seed, isTable ? 2 * share : share)
  console.log(`${ext}: ${cases} edits, none harmful, ${refusals} refused`)
  if (isTable) continue
  const moved = await runMigrations(ext, seed, share)
  console.log(
    `${ext}: ${moved.cases} migrations, none harmful, ${moved.refusals} refused, ${moved.warnings} with a warning`,
  )
}
