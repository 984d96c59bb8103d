import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'rolldown';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENSE_FILE = /^(licen[cs]e|copying|notice)/i;
/** Puppeteer carries copies of other libraries, each of which starts with its licence. */
const VENDORED_FILE = /\/third_party\/[^/]+\/[^/]+\.js$/;
const RULE = '='.repeat(80);

/** The licences of the packages that go into a bundle. */
export class Licenses {
  readonly #texts = new Map<string, string>();
  readonly #folders = new Set<string>();

  add(files: string[]): void {
    for (const file of files.map((each) => path.resolve(each.replace('\0', '')).replaceAll('\\', '/'))) {
      const [folder] = PACKAGE_FOLDER.exec(file) ?? [];
      if (!folder) continue;
      this.#folders.add(folder);
      if (VENDORED_FILE.test(file)) this.#texts.set(path.basename(file, '.js'), firstComment(file));
    }
  }

  /** A plugin that adds each module whose code is in the output. */
  collector(): Plugin {
    return {
      name: 'collect-licenses',
      renderChunk: (_, { moduleIds }) => this.add(moduleIds),
    };
  }

  writeTo(folder: string): void {
    const texts = new Map([...this.#texts, ...[...this.#folders].map(licenseOf)]);
    const sections = [...texts.keys()]
      .sort()
      .map((name) => `${RULE}\n${name}\n${RULE}\n\n${texts.get(name)}\n`);
    writeFileSync(
      path.join(folder, 'THIRD-PARTY-LICENSES.txt'),
      ['This folder has code of the following packages, under their own licences.\n', ...sections].join('\n'),
    );
  }
}

function firstComment(file: string): string {
  return /\/\*\*(.*?)\*\//s.exec(readFileSync(file, 'utf8'))?.[1]?.trim() ?? '';
}

function licenseOf(folder: string): [title: string, text: string] {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => LICENSE_FILE.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
  if (texts.length === 0) texts.push(standardText(name, license, author?.name ?? author));
  return [`${name} ${version} (${license})`, texts.join('\n\n')];
}

/** For a package that names its licence and leaves out the text. */
function standardText(name: string, license: string, author: string): string {
  if (license !== 'Apache-2.0') throw new Error(`${name} is bundled, and has no licence file`);
  return `Copyright ${author}\n\n${readFileSync('node_modules/@puppeteer/replay/LICENSE', 'utf8').trim()}`;
}
