import type { FileNode } from 'contexter-store/browser'

export const postRoute = (post: FileNode): string => `posts/${post.path.name}/`

export const tagRoute = (tag: string): string => `tags/${tag.toLowerCase().replace(/[^\p{L}\d]+/gu, '-')}/`

export const href = (route: string): string => import.meta.env.BASE_URL + encodeURI(route)
