/** JSON for people to edit: a line for each field, and for each entry of a list, such as a route's relations. */
export function formatJson(value: object): string {
  if (Array.isArray(value)) return formatList(value, '');
  const fields = Object.entries(value)
    .filter(([, field]) => field !== undefined)
    .map(([key, field]) => {
      const text = Array.isArray(field) ? formatList(field, '  ') : JSON.stringify(field);
      return `  ${JSON.stringify(key)}: ${text}`;
    });
  return `{\n${fields.join(',\n')}\n}`;
}

function formatList(list: readonly unknown[], indent: string): string {
  if (list.length === 0) return '[]';
  return `[\n${list.map((entry) => `${indent}  ${JSON.stringify(entry)}`).join(',\n')}\n${indent}]`;
}
