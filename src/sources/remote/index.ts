export { Fetcher } from './fetcher.js'
export { requestFollower } from '../../ingest/parse/pageRequests.js'
export { Remote } from './remote.js'
export { toRequests } from './requests.js'
