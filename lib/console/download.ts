export function download(name: string, type: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  // Safari reads the file only after its user has agreed.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Without the byte-order mark, Excel reads UTF-8 as the computer's code page. */
export const downloadCsv = (name: string, text: string): void => download(name, 'text/csv', `\ufeff${text}`);
