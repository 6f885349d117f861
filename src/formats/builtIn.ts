import { csv } from './csv/index.js'
import { images } from './image/index.js'
import { json } from './json/index.js'
import { json5 } from './json5.js'
import { jsonLines } from './jsonLines.js'
import { pages } from './page/index.js'
import { toml } from './toml/index.js'
import { yaml } from './yaml/index.js'

export const builtInPlugins = [json(), yaml(), pages(), images(), toml(), csv(), json5(), jsonLines()]
