export { FileTree } from '../tree/fileTree.js'
export { FileIcon } from '../tree/icons.js'
export type { FileTreeProps } from '../tree/types.js'
