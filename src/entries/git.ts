export { gitOf, type CommitOptions, type Git } from '../api/gitOf.js'
