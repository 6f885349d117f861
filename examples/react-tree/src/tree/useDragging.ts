import { useStore } from 'contexter-store/react'
import { useState, type DragEvent, type HTMLAttributes } from 'react'
import { tell } from '../edit/changes'
import { dropInto } from '../edit/FileDialog'

const TYPE = 'application/x-contexter-path'

const pathAt = ({ target }: DragEvent): string | undefined =>
  (target as Element).closest<HTMLElement>('[role=treeitem]')?.title

/** Handlers for the whole tree, and the folder that a drop would go into. */
export function useDragging(): { handlers: HTMLAttributes<HTMLElement>; target: string | undefined } {
  const store = useStore()
  const [target, setTarget] = useState<string>()

  function folderAt(event: DragEvent): string {
    const record = store.getState().files.get(pathAt(event) ?? '/')
    return record?.kind === 'directory' ? record.path.relative : (record?.path.dir ?? '/')
  }

  const handlers: HTMLAttributes<HTMLElement> = {
    onDragStart(event) {
      event.dataTransfer.setData(TYPE, pathAt(event) ?? '')
      event.dataTransfer.effectAllowed = 'move'
    },
    onDragOver(event) {
      if (!event.dataTransfer.types.includes(TYPE)) return
      event.preventDefault()
      setTarget(folderAt(event))
    },
    onDragLeave: () => setTarget(undefined),
    onDrop(event) {
      event.preventDefault()
      setTarget(undefined)
      const record = store.getState().files.get(event.dataTransfer.getData(TYPE))
      const folder = folderAt(event)
      if (record && folder !== record.path.relative)
        dropInto(store, record, folder).catch(({ message }: Error) => tell(store, message, true))
    },
  }
  return { handlers, target }
}
