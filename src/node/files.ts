import { mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { logFailure } from '../base/debug-log.ts';
import { InputError, messageOf } from '../base/errors.ts';
import { embedBodies } from '../session/formats/har-file.ts';
import { type OpenedFile, openFile } from '../session/open-file.ts';
import { checkFileSize, readJson } from '../session/read-json.ts';

const PLAIN_WORDS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a file is in the way',
  ENOSPC: 'the disk is full',
};

/** Runs work on a file, and puts the file's name before whatever goes wrong. */
export async function withFile<Result>(file: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new InputError(
      `${file}: ${PLAIN_WORDS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
    );
  }
}

async function readBytes(file: string): Promise<Uint8Array> {
  checkFileSize((await stat(file)).size);
  return readFile(file);
}

export function openPath(file: string): Promise<OpenedFile> {
  return withFile(file, async () => {
    const opened = openFile(await readBytes(file), path.basename(file));
    if (opened.kind === 'session')
      await embedBodies(opened.session, (name) =>
        readBytes(path.join(path.dirname(file), name)).catch(
          logFailure('read a body beside the HAR', /ENOENT/),
        ),
      );
    return opened;
  });
}

export function openJson<Result>(file: string, read: (data: unknown) => Result): Promise<Result> {
  return withFile(file, async () => read(readJson(await readBytes(file))));
}

export function writeTo(file: string, content: Parameters<typeof writeFile>[1]): Promise<string> {
  return withFile(file, async () => {
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, content);
    return file;
  });
}
