import { execFileSync } from 'node:child_process'
import { folder } from './folders.js'

/** A repository with these files in its first commit, and a function that runs git in it. */
export function repository(files) {
  const dir = folder(files)
  const git = (...args) => execFileSync('git', args, { cwd: dir, encoding: 'utf8', stdio: 'pipe' })
  git('init', '-q', '-b', 'main')
  git('config', 'user.name', 'test')
  git('config', 'user.email', 'test@example.com')
  git('add', '-A')
  git('commit', '-qm', 'first')
  return { dir, git }
}
