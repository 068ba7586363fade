/**
 * Words as a line to paste into a shell. Double quotes are preferred, as they mean the same in a POSIX shell,
 * PowerShell and cmd; a word that they cannot protect is quoted for a POSIX shell.
 */
export function commandLine(words: readonly string[]): string {
  const quoted = (word: string): string => {
    if (/^[\w.:/+-]+$/.test(word)) return word;
    return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
  };
  return words.map(quoted).join(' ');
}
