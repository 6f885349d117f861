/** Files that tools run or obey, though a plugin may take them. No such list is complete. */
const NAMES = [
  String.raw`package(?:-lock)?\.(?:json5?|ya?ml)|npm-shrinkwrap\.json|pnpm-(?:lock|workspace)\.yaml|bunfig\.toml`,
  String.raw`[jt]sconfig(?:\..+)?\.json|(?:deno|biome|turbo|nx|lerna|composer|renovate)\.json[c5]?`,
  String.raw`.+\.config\.(?:[cm]?[jt]s|json[c5]?|ya?ml|toml)`,
  String.raw`(?:netlify|vercel|wrangler|firebase|fly|amplify|serverless)\.(?:jsonc?|toml|ya?ml)`,
  String.raw`(?:lefthook|taskfile|(?:docker-)?compose|azure-pipelines|bitbucket-pipelines)(?:[.-].+)?\.(?:ya?ml|toml|jsonc?)`,
  String.raw`(?:cargo|pyproject|mise)\.toml`,
]
// In any letter case, as the file system may ignore it.
export const CONFIG_PATHS = new RegExp(
  `/(?:${NAMES.join('|')})$|/node_modules/`.replaceAll('.+', '[^/]+'),
  'i',
)

export const isConfigPath = (relative: string): boolean => CONFIG_PATHS.test(relative)
