import { selectFiles, type FileNode } from 'contexter-store/browser'
import { Content, getStore } from 'contexter-store/next'
import { notFound } from 'next/navigation'
import type { ReactElement } from 'react'

type Props = { params: Promise<{ slug: string }> }

const posts = async (): Promise<readonly FileNode[]> => selectFiles((await getStore()).getState(), 'page')

async function postFor({ params }: Props): Promise<FileNode> {
  const slug = decodeURIComponent((await params).slug)
  return (await posts()).find(({ path }) => path.name === slug) ?? notFound()
}

export const generateStaticParams = async (): Promise<object[]> =>
  (await posts()).map(({ path }) => ({ slug: path.name }))

export const generateMetadata = async (props: Props): Promise<object> => ({
  title: (await postFor(props)).data.title,
})

export default async function Post(props: Props): Promise<ReactElement> {
  return <Content path={(await postFor(props)).path.relative} />
}
