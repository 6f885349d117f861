declare module 'contexter-store-generated-server' {
  export const site: import('./generated.js').Generated
}

declare module 'contexter-store-generated-client' {
  const Site: import('react').ComponentType<Record<string, unknown>>
  export default Site
}
