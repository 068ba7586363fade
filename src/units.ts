// Numbers as messages give them.

export function rounded(value: number, digits = 6): number {
  return Number(value.toPrecision(digits));
}

export function hertzText(hertz: number): string {
  const step = Math.max(0, Math.min(4, Math.floor(Math.log10(Math.abs(hertz)) / 3) || 0));
  return `${rounded(hertz / 1000 ** step, 9)} ${['Hz', 'kHz', 'MHz', 'GHz', 'THz'][step]}`;
}

export function secondsText(seconds: number): string {
  const step = Math.max(0, Math.min(3, -Math.floor(Math.log10(Math.abs(rounded(seconds, 4)) || 1) / 3)));
  return `${rounded(seconds * 1000 ** step, 4)} ${['s', 'ms', 'us', 'ns'][step]}`;
}
