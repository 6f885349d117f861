// 100,000 random edits: npm run soak:edits [-- seed]
import { FORMATS } from './randomFiles.js'
import { runEdits } from './runEdits.js'

const formats = Object.keys(FORMATS)
for (const format of formats) {
  const { cases, refusals } = await runEdits(
    format,
    Number(process.argv[2] ?? 2),
    Math.ceil(100_000 / formats.length),
  )
  console.log(`${format}: ${cases} edits, none harmful, ${refusals} refused`)
}
