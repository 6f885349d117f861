import { csv } from './csv.js'
import { images } from './images.js'
import { json } from './json.js'
import { json5 } from './json5.js'
import { jsonLines } from './jsonLines.js'
import { pages } from './pages.js'
import { toml } from './toml.js'
import { yaml } from './yaml.js'

export const builtInPlugins = [json(), yaml(), pages(), images(), toml(), csv(), json5(), jsonLines()]
