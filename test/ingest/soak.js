// npm run soak [-- 7 8 9]: 10,000 operations for each of the given numbers, or for 1 to 5.
import { runModel } from './runModel.js'

const seeds = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 2, 3, 4, 5]
for (const seed of seeds) {
  const { applied, rests } = await runModel({ seed, count: 10_000 })
  console.log(`Seed ${seed}: the store equalled the disk at all ${rests} rests in ${applied} operations.`)
}
