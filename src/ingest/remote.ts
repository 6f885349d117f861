export { Fetcher } from '../sources/remote/fetcher.js'
export { Remote } from '../sources/remote/remote.js'
export { toRequests } from '../sources/remote/requests.js'
export { requestFollower } from './parse/pageRequests.js'
