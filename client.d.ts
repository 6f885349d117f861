declare module 'virtual:contexter-store' {
  /** Live in development, and a snapshot in a build. */
  export const store: import('contexter-store').Store
}
