/** A state without the two things that a fresh load cannot know: `ui`, and a broken file's last good value. */
export function diskView({ files }) {
  const entries = [...files.values()].map(({ path, kind, stats, error, type, data, content }) => [
    path.relative,
    error ? { kind, stats, error } : { kind, stats, type, data, content },
  ])
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)))
}
