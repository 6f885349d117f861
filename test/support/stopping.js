const CHANGES = [
  ...['open', 'write', 'writeFile', 'rename', 'unlink', 'rm', 'rmdir', 'mkdir', 'fchmod', 'utimes'].map(
    (name) => `${name}Sync`,
  ),
  'fsync',
]

/**
 * An `fs` that calls `stop` at the first change for which `isDue(count, name, args)` holds, and fails from then on.
 * A file that is being written then gets half of its bytes. Calls that only read leave the disk as the next change finds it.
 */
export function stopping(fs, isDue, stop) {
  const wrapped = { ...fs, hasStopped: false }
  let count = 0
  for (const name of CHANGES)
    wrapped[name] = (...args) => {
      if (name === 'openSync' && args[1] === 'r') return fs.openSync(...args)
      if (!wrapped.hasStopped && !isDue(++count, name, args)) return fs[name](...args)
      if (!wrapped.hasStopped && name === 'writeFileSync')
        fs.writeFileSync(args[0], args[1].subarray(0, args[1].length / 2))
      if (!wrapped.hasStopped) stop()
      wrapped.hasStopped = true
      throw Object.assign(new Error('The process has died.'), { code: 'EIO' })
    }
  return wrapped
}

export const FILES = {
  'a.yml': 'n: 1\n',
  'b.yml': 'n: 2\n',
  'guide/x.md': '# X\n',
  'old/gone.md': 'gone\n',
  'taken.md': 'taken\n',
  'Case.md': 'case\n',
}

export async function everyKind(tx) {
  await tx.edit('/a.yml', ({ data }) => void data.n++)
  await tx.remove('/b.yml')
  await tx.write('/new/b.json', { data: { n: 2 } })
  await tx.move('/guide', '/docs/manual')
  await tx.edit('/docs/manual/x.md', (file) => void (file.content += 'More\n'))
  await tx.move('/old/gone.md', '/taken.md', { overwrite: true })
  await tx.move('/Case.md', '/case.md')
}
