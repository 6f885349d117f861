// The folder that was opened last. Only IndexedDB can keep a handle.

async function withStorage<T>(use: (storage: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const done = <Result>(request: IDBRequest<Result>): Promise<Result> =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result)
      request.onerror = () => reject(request.error)
    })
  const opening = indexedDB.open('contexter-store:navigator')
  opening.onupgradeneeded = () => opening.result.createObjectStore('folders')
  return done(use((await done(opening)).transaction('folders', 'readwrite').objectStore('folders')))
}

export const lastFolder = (): Promise<FileSystemDirectoryHandle | undefined> =>
  withStorage((storage) => storage.get('last')).catch(() => undefined)

export const rememberFolder = (folder: FileSystemDirectoryHandle): Promise<unknown> =>
  withStorage((storage) => storage.put(folder, 'last')).catch(() => {})
