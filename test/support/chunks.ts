import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { EXTENSION } from './chrome.ts';

export const SCRIPTS = readdirSync(EXTENSION, { recursive: true }).filter((file) => file.endsWith('.js'));

const read = (file) => readFileSync(path.join(EXTENSION, file), 'utf8');

/** The scripts that these files lead to. Unless `lazily`, only through static imports. */
export function reachableFrom(files, lazily) {
  const reached = new Set(files);
  for (const file of reached) {
    const text =
      lazily || !file.endsWith('.js')
        ? read(file)
        : (read(file).match(/\b(?:from|import)\s*["'][^"']+["']/g) ?? []).join();
    for (const script of SCRIPTS) if (text.includes(path.basename(script))) reached.add(script);
  }
  return [...reached].filter((file) => file.endsWith('.js'));
}

export const panelFirstLoad = () =>
  reachableFrom(['devtools/panel.html'], false).reduce(
    (bytes, file) => bytes + gzipSync(read(file)).length,
    0,
  );
