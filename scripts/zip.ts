import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import manifest from '../manifest.json' with { type: 'json' };

const FOLDER = 'dist/extension';
const archive = `dist/faultline-${manifest.version}.zip`;

const names = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((name) =>
  statSync(path.join(FOLDER, name)).isFile(),
);
writeFileSync(
  archive,
  zipSync(
    Object.fromEntries(
      names.map((name) => [name.replaceAll(path.sep, '/'), readFileSync(path.join(FOLDER, name))]),
    ),
  ),
);
console.log(archive);
