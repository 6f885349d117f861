declare const PACKAGE_VERSION: string

/** The build fills it in from package.json. */
export const packageVersion = (): string => PACKAGE_VERSION
