/** A Vitest reporter that counts the tests, and also the errors that fail a run although they belong to no test. */
export default class LastLine {
  onTestRunEnd(modules, unhandledErrors) {
    const count = (state) => modules.flatMap(({ children }) => [...children.allTests(state)]).length
    const suites = modules.flatMap((module) => [module, ...module.children.allSuites()])
    const errors = [...unhandledErrors, ...suites.flatMap((suite) => suite.errors())]
    const rest =
      errors.length > 0 ? `, ${errors.length} outside any test: ${errors[0].message.split('\n')[0]}` : ''
    process.once('exit', () => console.log(`${count('passed')} passed, ${count('failed')} failed${rest}`))
  }
}
