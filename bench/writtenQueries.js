// Model-labelled: a language model wrote these queries, and chose their pages, for Starlight's and Redux Toolkit's docs.
// Each is a question or has a word in another form, as a reader would type it. The key is the start of a page's path.
export const WRITTEN = {
  en: {
    'guides/i18n': ['how do I translate my site', 'translating pages'],
    'guides/sidebar': ['how do I collapse a group in the sidebar', 'autogenerating sidebar groups'],
    'guides/customization': ['how can I add my logo', 'customized fonts'],
    'guides/site-search': ['how do I hide a page from search'],
    'rtk-query/usage/polling': ['polled queries'],
    'rtk-query/usage/prefetching': ['how do I prefetch'],
    'rtk-query/usage/conditional-fetching': ['skipping conditional fetches'],
    'rtk-query/usage/streaming-updates': ['streamed updates websockets'],
    'rtk-query/usage/error-handling': ['how do I handle errors'],
  },
  de: {
    'guides/i18n': ['wie kann ich Übersetzungen hinzufügen', 'Sprache konfigurieren'],
    'guides/customization': ['wie füge ich mein Logo hinzu', 'eigenen Schriftarten'],
    'guides/sidebar': ['Gruppe einklappen'],
  },
  es: {
    'guides/i18n': ['cómo puedo traducir mi sitio', 'traducciones de idiomas'],
    'guides/customization': ['cómo agrego mi logo', 'fuente personalizada'],
    'guides/sidebar': ['grupo colapsado'],
  },
  fr: {
    'guides/i18n': ['comment traduire mon site', 'configurer les langues'],
    'guides/customization': ['comment ajouter mon logo', 'police personnalisée'],
    'guides/sidebar': ['groupe rétractable'],
  },
  ru: {
    'guides/i18n': ['как добавить перевод', 'настройка языков'],
    'guides/customization': ['как добавить логотипы', 'пользовательский шрифт'],
    'guides/sidebar': ['боковые панели', 'сворачивание группы'],
  },
  ko: {
    'guides/i18n': ['번역을 추가', '언어를 구성'],
    'guides/customization': ['로고를 추가', '글꼴을 설정'],
    'guides/sidebar': ['사이드바에서 그룹을'],
  },
  ja: {
    'guides/i18n': ['翻訳 言語'],
    'guides/customization': ['ロゴ 追加', 'カスタムフォント'],
    'guides/sidebar': ['グループ 折りたたみ'],
  },
  'zh-cn': {
    'guides/i18n': ['翻译 语言'],
    'guides/customization': ['自定义字体'],
    'guides/sidebar': ['折叠分组'],
  },
  fa: { index: ['مستندات خود را', 'ناوبري سايت'] },
  it: { 'getting-started': ['come posso creare nuovi progetti'] },
  'pt-br': { 'getting-started': ['como posso criar novos projetos'] },
  'pt-pt': { 'getting-started': ['como posso criar novos projetos'] },
  tr: { 'getting-started': ['yeni projeler nasıl oluşturmak'] },
  uk: { 'getting-started': ['як створити нові проєкти'] },
  id: { 'getting-started': ['bagaimana cara membuat proyeknya'] },
  hi: { 'getting-started': ['नए प्रोजेक्ट कैसे बनाएं'] },
  da: { index: ['hvordan kan jeg bygge dokumentationen'] },
}
