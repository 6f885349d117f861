declare module 'contexter-store-generated-server' {
  export const site: import('./generated.js').ServerModule
}

declare module 'contexter-store-generated-mdx' {
  export const loaders: import('./generated.js').Loaders
}

declare module 'contexter-store-generated-client' {
  const Site: import('react').ComponentType<Record<string, unknown>>
  export default Site
}
