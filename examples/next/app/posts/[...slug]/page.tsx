import { selectFiles, selectPage, type FileNode } from 'contexter-store/browser'
import { Content, getStore } from 'contexter-store/next'
import { notFound } from 'next/navigation'
import type { ReactElement } from 'react'

type Props = { params: Promise<{ slug: string[] }> }

async function postFor({ params }: Props): Promise<FileNode> {
  const state = (await getStore()).getState()
  return selectPage(state, `/posts/${(await params).slug.join('/')}`) ?? notFound()
}

export const generateStaticParams = async (): Promise<object[]> =>
  selectFiles((await getStore()).getState(), 'page').map(({ url }) => ({ slug: url.split('/').slice(2) }))

export const generateMetadata = async (props: Props): Promise<object> => ({
  title: (await postFor(props)).title,
})

export default async function Post(props: Props): Promise<ReactElement> {
  return <Content path={(await postFor(props)).path.relative} />
}
