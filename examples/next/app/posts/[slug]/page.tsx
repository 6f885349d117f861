import { isFile, selectFiles, selectNode, type FileNode } from 'contexter-store/browser'
import { Content, getStore } from 'contexter-store/next'
import { notFound } from 'next/navigation'
import type { ReactElement } from 'react'

type Props = { params: Promise<{ slug: string }> }

/** By its path, a post is found while it is broken too. */
async function postFor({ params }: Props): Promise<FileNode> {
  const slug = decodeURIComponent((await params).slug)
  const state = (await getStore()).getState()
  return [`/${slug}.md`, `/${slug}.mdx`].map((path) => selectNode(state, path)).find(isFile) ?? notFound()
}

export const generateStaticParams = async (): Promise<object[]> =>
  selectFiles((await getStore()).getState(), 'page').map(({ path }) => ({ slug: path.name }))

export const generateMetadata = async (props: Props): Promise<object> => ({
  title: (await postFor(props)).data?.title,
})

export default async function Post(props: Props): Promise<ReactElement> {
  return <Content path={(await postFor(props)).path.relative} />
}
