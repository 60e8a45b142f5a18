/** The cells of text copied from a spreadsheet, as rows. A quoted cell may hold tabs and line breaks. */
export function clipboardCells(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}
