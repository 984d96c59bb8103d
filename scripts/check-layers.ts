import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { layerProblems } from './layers.ts';

const problems = ['src', 'devtools', 'popup']
  .flatMap((root) =>
    readdirSync(root, { recursive: true, encoding: 'utf8' }).map((name) => path.join(root, name)),
  )
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((file) => layerProblems(file.replaceAll(path.sep, '/'), readFileSync(file, 'utf8')));

if (problems.length > 0) {
  console.error([...problems, 'The table of layers is in scripts/layers.ts.'].join('\n'));
  process.exitCode = 1;
}
