export function decimal(value: number, digits: number, signDisplay: 'negative' | 'exceptZero' = 'negative'): string {
  return value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
}

export function percent(share: number): string {
  return `${decimal(100 * share, 0)}%`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en', { maximumFractionDigits: 1 })} ${noun}${count === 1 ? '' : 's'}`;
}
