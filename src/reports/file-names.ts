/** Safe on every file system and in a URL, and never a path. */
export function toFileName(text: string): string {
  return (
    text
      .replace(/[^\p{L}\p{N}._-]+/gu, '-')
      .replace(/^[.-]+/, '')
      .slice(0, 150) || 'unnamed'
  );
}

/** Gives file names that follow from their parts alone, with a number only where two would clash. */
export function fileNamer(): (parts: string[], extension: string) => string {
  const used = new Map<string, number>();
  return (parts, extension) => {
    const stem = parts.map((part) => toFileName(part).slice(0, 60)).join('--');
    const key = `${stem}.${extension}`.toLowerCase();
    const count = (used.get(key) ?? 0) + 1;
    used.set(key, count);
    return `${stem}${count > 1 ? `--${count}` : ''}.${extension}`;
  };
}
