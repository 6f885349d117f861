import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

/**
 * Makes the folder that holds all temporary folders, and removes it after the last test. Work that a test has started
 * can outlive it: Vite goes on optimising dependencies after it has closed, and fails if its folder has gone.
 */
export default function setup(project) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'contexter-'))
  // One test gives up root's rights.
  fs.chmodSync(root, 0o755)
  project.provide('temporaryRoot', root)
  return () => fs.promises.rm(root, { recursive: true, force: true, maxRetries: 5 })
}
