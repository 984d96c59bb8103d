/** Text from a page or file, as one line that cannot steer the terminal. */
export function plainText(text: string): string {
  return text.replace(/\s*\p{Cc}+\s*/gu, ' ');
}
