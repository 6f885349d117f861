export { Fetcher } from '../sources/remote/fetcher.js'
export { remoteSource } from '../sources/remote/remote.js'
export { toRequests } from '../sources/remote/requests.js'
export { requestFollower } from './parse/pageRequests.js'
