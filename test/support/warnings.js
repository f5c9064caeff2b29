/** What `work` passes to `console.warn`. */
export async function warningsOf(work) {
  const [{ warn }, warnings] = [console, []];
  console.warn = (text) => warnings.push(text);
  await work().finally(() => (console.warn = warn));
  return warnings;
}
